import type { PieceReport } from "../tables/table.js";

/** What one task found. It is JSON. */
export interface TaskReport {
  rows: number;
  pieces: PieceReport[];
  doubtfulIds: { id: string; doubt: string }[];
  counts: RowCounts;
  /** The user with the most rows of each batch that has many users. */
  busiest: [user: string, rows: number][];
}

export interface RowCounts {
  anonymous: number;
  tooOld: number;
  /** With `--max-age`: the latest time, and how many rows lay beyond the horizon. */
  newest?: number;
  future: number;
  /** The rows of each type, those of weight 0 too. */
  events: [type: string, rows: number][];
}
