import { DuckDBInstance } from "@duckdb/node-api";

let opening;

/** The rows that a query gives, with counts as plain numbers. */
export async function query(sql) {
  // Opening takes longer than most queries. Without its cache, a file that a test writes again is read again.
  opening ??= DuckDBInstance.create(":memory:", {
    autoinstall_known_extensions: "false",
    enable_external_file_cache: "false",
    threads: "1",
  });
  const connection = await (await opening).connect();
  try {
    const rows = (await connection.runAndReadAll(sql)).getRowObjectsJS();
    const plain = ([name, value]) => [name, typeof value === "bigint" ? Number(value) : value];
    return rows.map((row) => Object.fromEntries(Object.entries(row).map(plain)));
  } finally {
    connection.closeSync();
  }
}

/** One of a run's tables, for a FROM clause. */
export const tableOf = (summary, name) => `'${summary.location}tables/${name}/*.parquet'`;
