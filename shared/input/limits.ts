// What the readers refuse. Each limit is far above real use and keeps a damaged or hostile file from filling the memory.
export const MIB = 2 ** 20;

/** One line, or one row whose quoted fields span lines. */
export const MAX_LINE_BYTES = MIB;
export const MAX_ID_LENGTH = 1024;
export const MAX_COLUMNS = 10_000;
export const MAX_BAD_ROWS = 1_000_000;
export const MAX_ZIP_ENTRIES = 10_000;

/** A compressed file may always grow to this size, and beyond it by at most `MAX_EXPANSION` times. */
export const FREE_EXPANSION_BYTES = 128 * MIB;
export const MAX_EXPANSION = 200;
export const MAX_DECOMPRESSED_BYTES = 32 * 1024 * MIB;

/** The columns in use of one Parquet row group, which are fetched whole. */
export const MAX_ROW_GROUP_BYTES = 1024 * MIB;

/** Catalogues, user tables and the files given to queries, which are held in memory. */
export const MAX_HELD_ROWS = 10_000_000;
