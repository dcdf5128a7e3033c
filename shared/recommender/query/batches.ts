/** Lookups are small, so many may be in flight. This stays within the S3 client's 50 sockets. */
const LOOKUPS_AT_ONCE = 32;

/** The answers in the order of the questions. */
export async function inBatches<T, R>(questions: T[], answer: (question: T) => Promise<R>): Promise<R[]> {
  if (questions.length <= LOOKUPS_AT_ONCE) return Promise.all(questions.map(answer));
  const { default: pMap } = await import("p-map");
  return pMap(questions, answer, { concurrency: LOOKUPS_AT_ONCE });
}
