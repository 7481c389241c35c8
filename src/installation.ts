import { resolve } from 'node:path';
import { hashToken, newToken } from './platform/auth/secret-box.service.js';
import { type Environment, readEnvironment } from './platform/config/environment.js';
import { StoredSecrets } from './platform/config/stored-secrets.js';
import { type Variables, variables } from './platform/config/variables.js';
import { EmbeddedServer } from './platform/database/embedded/embedded-server.js';
import { StartError } from './platform/errors.js';

/** One Galvan on one machine: its variables, its generated secrets and its database. */
export class Installation {
  readonly variables: Variables;
  readonly dataDirectory: string;
  readonly secrets: StoredSecrets;
  embedded: EmbeddedServer | undefined;

  constructor(readonly environment: Environment) {
    this.variables = readEnvironment(environment, variables);
    this.dataDirectory = resolve(this.variables.GALVAN_DATA_DIR);
    this.secrets = new StoredSecrets(this.dataDirectory);
  }

  get isSandbox(): boolean {
    return this.variables.DISCORD_TOKEN === undefined;
  }

  /** Never makes one up. */
  get knownSecret(): string | undefined {
    return this.variables.GALVAN_SECRET ?? this.secrets.find('secret');
  }

  /** Generated at the first start, unless it is given. */
  get secret(): string {
    return this.variables.GALVAN_SECRET ?? this.secrets.obtain('secret');
  }

  /** `created` is set only the first time, since only the key's hash is kept. */
  operatorKey(): { hash: string; created?: string } {
    const given = this.variables.GALVAN_OPERATOR_KEY;
    if (given) return { hash: hashToken(given) };

    const candidate = newToken('gvo');
    const hash = this.secrets.obtain(this.operatorKeyName, () => hashToken(candidate));
    return { hash, created: hash === hashToken(candidate) ? candidate : undefined };
  }

  rotateOperatorKey(): string {
    if (this.variables.GALVAN_OPERATOR_KEY)
      throw new StartError('GALVAN_OPERATOR_KEY is set: change that instead.');
    this.secrets.forget(this.operatorKeyName);
    return this.operatorKey().created ?? '';
  }

  /** For maintenance: an outside database whenever one is named, or the embedded one even in use. */
  async visitDatabase(): Promise<string> {
    if (this.variables.DATABASE_URL) return this.variables.DATABASE_URL;
    this.embedded ??= await EmbeddedServer.visit(this.dataDirectory);
    return this.openDatabase();
  }

  /** Starts the embedded server if it is needed. Demo data never goes into an outside database. */
  async openDatabase(): Promise<string> {
    if (this.variables.DATABASE_URL && !this.isSandbox) return this.variables.DATABASE_URL;
    this.embedded ??= await EmbeddedServer.start(this.dataDirectory);
    return this.embedded.ensureDatabase(this.isSandbox ? 'galvan_sandbox' : 'galvan');
  }

  async close(): Promise<void> {
    await this.embedded?.stop();
  }

  private get operatorKeyName(): string {
    return this.isSandbox ? 'sandbox-operator-key-hash' : 'operator-key-hash';
  }
}
