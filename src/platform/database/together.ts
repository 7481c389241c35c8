/**
 * Awaits two pieces of work that were started in one transaction, and so share their round trips.
 * A failure of the first fails the second too, so it is the first's that is thrown. Neither may use
 * `attempt`: savepoints cannot interleave.
 */
export async function together<A, B>(first: Promise<A>, second: Promise<B>): Promise<[A, B]> {
  await Promise.allSettled([first, second]);
  return [await first, await second];
}
