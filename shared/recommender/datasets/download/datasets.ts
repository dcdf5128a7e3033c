export const GROUPLENS = "https://files.grouplens.org/datasets/movielens";

export interface Dataset {
  summary: string;
  /** Of the zip. The `latest` sets are replaced now and then, so theirs is fetched from beside the zip. */
  md5?: string;
}

export const DATASETS = new Map<string, Dataset>([
  ["ml-latest-small", { summary: "about 100,000 recent ratings" }],
  ["ml-100k", { summary: "100,000 ratings", md5: "0e33842e24a9c977be4e0107933c0723" }],
  ["ml-1m", { summary: "1 million ratings", md5: "c4d9eecfca2ab87c1945afe126590906" }],
  ["ml-10m", { summary: "10 million ratings", md5: "ce571fd55effeba0271552578f2648bd" }],
  ["ml-20m", { summary: "20 million ratings", md5: "cd245b17a1ae2cc31bb14903e1204af3" }],
  ["ml-25m", { summary: "25 million ratings", md5: "6b51fb2759a8657d3bfcbfc42b592ada" }],
  ["ml-32m", { summary: "32 million ratings", md5: "d472be332d4daa821edc399621853b57" }],
  ["ml-latest", { summary: "all recent ratings" }],
]);
