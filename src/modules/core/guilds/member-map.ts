/** A value for each member of each guild. */
export class MemberMap<Value> {
  private readonly guilds = new Map<string, Map<string, Value>>();

  get(guildId: string, userId: string): Value | undefined {
    return this.guilds.get(guildId)?.get(userId);
  }

  set(guildId: string, userId: string, value: Value): void {
    const members = this.guilds.get(guildId);
    if (members) members.set(userId, value);
    else this.guilds.set(guildId, new Map([[userId, value]]));
  }

  delete(guildId: string, userId: string): void {
    this.guilds.get(guildId)?.delete(userId);
  }

  in(guildId: string): Value[] {
    return [...(this.guilds.get(guildId)?.values() ?? [])];
  }

  values(): Value[] {
    const all: Value[] = [];
    for (const members of this.guilds.values())
      for (const value of members.values()) all.push(value);
    return all;
  }
}
