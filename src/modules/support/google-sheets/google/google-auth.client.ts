import { readFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import type { auth, sheets_v4 } from '@googleapis/sheets';
import { Injectable } from '@nestjs/common';
import { z } from 'zod';
import { Config, httpUrlVariable, messageOf, truncate } from '../../../../platform/index.js';
import { googleNotSetUp, googleUnavailable } from '../google-sheets.errors.js';
import { failureOf, isRequestFailure, refusalFor } from './failures.js';

const TOKEN_URL = 'https://oauth2.googleapis.com/token';
const SCOPES = 'https://www.googleapis.com/auth';

/** The jobs do their own retrying, with waits that hold no worker. */
export const CALL_OPTIONS = { timeout: 30_000, retry: false };

/** Every call waits for the one sign-in under way, so that must end. */
const SIGN_IN_OPTIONS = { timeout: 10_000 };
/** Node remembers a failed `import()` for good, and a failed `require` not at all. */
const requireLibrary: (name: '@googleapis/sheets') => typeof import('@googleapis/sheets') =
  createRequire(import.meta.url);

const variables = z.object({
  GOOGLE_SERVICE_ACCOUNT: z.string().trim().optional(),
  GOOGLE_SHARED_DRIVE_ID: z.string().trim().optional(),
  GOOGLE_SHEETS_URL: httpUrlVariable.default('https://sheets.googleapis.com'),
  GOOGLE_DRIVE_URL: httpUrlVariable.default('https://www.googleapis.com'),
  GOOGLE_TOKEN_URL: httpUrlVariable.default(TOKEN_URL),
});

const keyFile = z.object({
  client_email: z.string().min(1),
  private_key: z.string().min(1),
  project_id: z.string().min(1),
});

export interface Client {
  readonly email: string;
  readonly projectId: string;
  readonly jwt: InstanceType<typeof auth.JWT>;
  readonly sheets: sheets_v4.Resource$Spreadsheets;
}

/** The operator's service account. Google's library is loaded at its first use. */
@Injectable()
export class GoogleAuthClient {
  private readonly given: z.infer<typeof variables>;
  private loaded: Client | undefined;

  constructor(config: Config) {
    this.given = config.read(variables);
  }

  get sharedDriveId(): string | undefined {
    return this.given.GOOGLE_SERVICE_ACCOUNT ? this.given.GOOGLE_SHARED_DRIVE_ID : undefined;
  }

  get filesUrl(): string {
    return `${this.given.GOOGLE_DRIVE_URL}/drive/v3/files`;
  }

  async client(): Promise<Client> {
    return (this.loaded ??= await this.load());
  }

  /** Signs in if need be, does the work, and turns each of Google's failures into a refusal. */
  async call<T>(work: (client: Client) => Promise<T>): Promise<T> {
    const client = await this.client();
    await client.jwt.getAccessToken().catch((error: unknown) => {
      const { status } = failureOf(error);
      if (status >= 429 || (status === 0 && isRequestFailure(error)))
        throw googleUnavailable('Google is not answering.');
      throw googleNotSetUp(
        `Google does not accept the service account's key (${truncate(messageOf(error), 200)}). The bot's operator must replace it.`,
      );
    });
    return work(client).catch((error: unknown) => {
      throw isRequestFailure(error) ? refusalFor(error, client.email) : error;
    });
  }

  private async load(): Promise<Client> {
    const key = await this.readKey();
    const library = requireLibrary('@googleapis/sheets');
    const scopes = [`${SCOPES}/spreadsheets`, ...(this.sharedDriveId ? [`${SCOPES}/drive`] : [])];
    const jwt = new library.auth.JWT({
      email: key.client_email,
      key: key.private_key,
      scopes,
      transporterOptions: SIGN_IN_OPTIONS,
    });
    // The library has no setting for its token address. Its retry after a timeout ends the process.
    jwt.transporter.interceptors.request.add({
      resolved: (request) =>
        Promise.resolve(
          String(request.url) === TOKEN_URL
            ? {
                ...request,
                url: new URL(this.given.GOOGLE_TOKEN_URL),
                retry: false,
                retryConfig: undefined,
              }
            : request,
        ),
    });
    const { spreadsheets } = library.sheets({
      version: 'v4',
      auth: jwt,
      rootUrl: this.given.GOOGLE_SHEETS_URL,
      ...CALL_OPTIONS,
    });
    return { email: key.client_email, projectId: key.project_id, jwt, sheets: spreadsheets };
  }

  private async readKey(): Promise<z.infer<typeof keyFile>> {
    const given = this.given.GOOGLE_SERVICE_ACCOUNT;
    if (!given) throw googleNotSetUp("The bot's operator has not set GOOGLE_SERVICE_ACCOUNT.");
    let content: unknown;
    try {
      content = JSON.parse(given.startsWith('{') ? given : await readFile(given, 'utf8'));
    } catch {
      // The error may quote the key, so it is not passed on.
      throw googleNotSetUp(
        'GOOGLE_SERVICE_ACCOUNT is neither JSON nor the path of a readable JSON file.',
      );
    }
    const parsed = keyFile.safeParse(content);
    if (parsed.success) return parsed.data;
    throw googleNotSetUp(
      `The key in GOOGLE_SERVICE_ACCOUNT lacks ${parsed.error.issues.map(({ path }) => path.join('.')).join(' and ')}.`,
    );
  }
}
