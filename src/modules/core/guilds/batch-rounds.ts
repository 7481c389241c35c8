/**
 * One statement can change a row only once, so each member's nth item goes into the nth round.
 * Each list is one guild's, oldest first. In most batches there is one round.
 */
export function inRounds<Item extends { readonly userId: string }>(
  byGuild: readonly (readonly Item[])[],
): Item[][] {
  const rounds: Item[][] = [];
  for (const items of byGuild) {
    const counts = new Map<string, number>();
    for (const item of items) {
      const round = counts.get(item.userId) ?? 0;
      counts.set(item.userId, round + 1);
      (rounds[round] ??= []).push(item);
    }
  }
  return rounds;
}
