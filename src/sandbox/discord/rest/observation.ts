/** The values in a request's path, such as `guild` and `user`. */
export type Params = Readonly<Partial<Record<string, string>>>;

/** A request and how it was answered. */
export interface Observation {
  /** When it reached Discord, by the simulator's clock. */
  readonly at: number;
  readonly route: string;
  readonly params: Params;
  readonly guildId: string | undefined;
  /** 0 if it is never answered. */
  readonly status: number;
  /** Discord's error code, or 0. */
  readonly code: number;
}
