import type { z } from 'zod';
import { type Environment, readEnvironment } from './environment.js';
import { type Role, type Variables, variables } from './variables.js';

/** What the start works out before the application is built. */
export interface Resolved {
  readonly databaseUrl: string;
  readonly discordToken: string;
  readonly operatorKeyHash: string;
  /** The root of every encryption and signing key. */
  readonly secret: string;
  readonly sandbox: boolean;
}

export class Config {
  readonly variables: Variables;
  private listeningUrl: string | undefined;

  constructor(
    private readonly environment: Environment,
    readonly resolved: Resolved,
  ) {
    this.variables = readEnvironment(environment, variables);
  }

  /** Where people reach this installation, without a trailing slash. */
  get publicUrl(): string {
    const { PUBLIC_URL, HOST, PORT } = this.variables;
    return PUBLIC_URL ?? this.listeningUrl ?? `http://${HOST}:${PORT}`;
  }

  listeningAt(url: string): void {
    this.listeningUrl = url;
  }

  runs(role: Role): boolean {
    return this.variables.GALVAN_ROLES.includes(role);
  }

  /** A module's own variables. Call it in a constructor, so that a bad value stops the start. */
  read<T>(schema: z.ZodType<T>): T {
    return readEnvironment(this.environment, schema);
  }
}
