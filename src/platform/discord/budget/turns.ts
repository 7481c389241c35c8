/** A queue in which owners take turns: each owner's first item, then each owner's second. */
export class Turns<Item> {
  size = 0;
  private readonly byOwner = new Map<string, Item[]>();

  add(owner: string, item: Item): void {
    const items = this.byOwner.get(owner);
    if (items) items.push(item);
    else this.byOwner.set(owner, [item]);
    this.size += 1;
  }

  remove(owner: string, item: Item): void {
    const items = this.byOwner.get(owner) ?? [];
    const index = items.indexOf(item);
    if (index < 0) return;
    items.splice(index, 1);
    if (items.length === 0) this.byOwner.delete(owner);
    this.size -= 1;
  }

  take(): Item | undefined {
    const [first] = this.byOwner;
    if (!first) return undefined;
    const [owner, [item, ...rest]] = first;
    this.byOwner.delete(owner);
    if (rest.length > 0) this.byOwner.set(owner, rest);
    this.size -= 1;
    return item;
  }
}
