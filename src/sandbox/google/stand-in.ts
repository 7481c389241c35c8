import { generateKeyPairSync } from 'node:crypto';
import escapeHtml from 'escape-html';
import { jwtVerify } from 'jose';
import { z } from 'zod';
import { type Clock, type Environment, MINUTE } from '../../platform/index.js';
import { type Answer, json, randomId, type Request, StandInServer } from '../stand-in/server.js';
import { GoogleError, SimSpreadsheet } from './spreadsheet.js';

const PER_MINUTE = 60;
const PERMISSIONS_IN_A_PAGE = 100;

const permissionId = (email: string): string => Buffer.from(email).toString('hex');

const grid = z
  .strictObject({ rowCount: z.int(), columnCount: z.int(), frozenRowCount: z.int() })
  .partial();
const tabName = z.strictObject({ sheetId: z.int32().min(0), title: z.string() });
const changes = z.strictObject({
  requests: z.array(
    z
      .strictObject({
        addSheet: z.strictObject({ properties: tabName.extend({ gridProperties: grid }) }),
        updateSheetProperties: z.strictObject({ properties: tabName, fields: z.literal('title') }),
        appendDimension: z.strictObject({
          sheetId: z.int(),
          dimension: z.enum(['ROWS', 'COLUMNS']),
          length: z.int().min(1),
        }),
      })
      .partial(),
  ),
});
const values = z.strictObject({
  valueInputOption: z.enum(['RAW', 'USER_ENTERED']),
  data: z.array(z.strictObject({ range: z.string(), values: z.array(z.array(z.string())) })),
});
const newFile = z.object({
  name: z.string(),
  parents: z.array(z.string()).default([]),
  appProperties: z.record(z.string(), z.string()).default({}),
});
const permission = z.strictObject({
  type: z.literal('user'),
  role: z.enum(['reader', 'writer']),
  emailAddress: z.email(),
});

/** Google's token service, Sheets and Drive, with one service account and one shared drive. */
export class GoogleStandIn {
  readonly server = new StandInServer();
  readonly email = 'sheets@sandbox.iam.gserviceaccount.com';
  readonly driveId = 'shared-drive';
  readonly spreadsheets = new Map<string, SimSpreadsheet>();
  /** Drive deletes these after 30 days. Until then, their shares stand. */
  readonly trash = new Map<string, SimSpreadsheet>();
  /** How many requests were over the quota. */
  refusals = 0;
  private readonly keys = generateKeyPairSync('rsa', { modulusLength: 2048 });
  private readonly tokens = new Set<string>();
  private readonly recent = { read: new Array<number>(), write: new Array<number>() };

  constructor(private readonly clock: Clock) {
    this.server.on('POST /token', (request) => this.issueToken(request));
    this.server.on('GET /spreadsheets/d/:id/edit', ({ param }) => this.page(param('id')));
    this.serveSheets();
    this.serveDrive();
  }

  /** The variables that point Galvan here, without the shared drive. */
  get environment(): Environment {
    const { url } = this.server;
    const key = {
      project_id: 'sandbox',
      client_email: this.email,
      private_key: this.keys.privateKey.export({ type: 'pkcs8', format: 'pem' }),
    };
    return {
      GOOGLE_SERVICE_ACCOUNT: JSON.stringify(key),
      GOOGLE_SHEETS_URL: url,
      GOOGLE_DRIVE_URL: url,
      GOOGLE_TOKEN_URL: `${url}/token`,
    };
  }

  /** A person's own, shared with nobody. */
  addSpreadsheet(name: string, appProperties?: Record<string, string>): SimSpreadsheet {
    const spreadsheet = new SimSpreadsheet(name, appProperties);
    this.spreadsheets.set(spreadsheet.id, spreadsheet);
    return spreadsheet;
  }

  private serveSheets(): void {
    this.on('GET /v4/spreadsheets/:id', (request) => {
      const spreadsheet = this.reach(request, 'read');
      return {
        spreadsheetUrl: `${this.server.url}/spreadsheets/d/${spreadsheet.id}/edit`,
        sheets: spreadsheet.tabs.map(({ sheetId, title, rowCount, columnCount }) => ({
          properties: { sheetId, title, gridProperties: { rowCount, columnCount } },
        })),
      };
    });
    this.on('GET /v4/spreadsheets/:id/values/:range', (request) => {
      const found = this.reach(request, 'read').firstColumn(
        decodeURIComponent(request.param('range')),
      );
      return found.length > 0 ? { values: found } : {};
    });
    // `[:]` is a plain colon, which would otherwise begin a parameter.
    this.on('POST /v4/spreadsheets/:id/values[:]batchUpdate', (request) => {
      const spreadsheet = this.reach(request, 'write');
      const { data, valueInputOption } = values.parse(JSON.parse(request.body));
      for (const part of data)
        spreadsheet.write(part.range, part.values, valueInputOption === 'RAW');
      return { totalUpdatedRows: data.length };
    });
    this.on('POST /v4/spreadsheets/:id[:]batchUpdate', (request) => {
      const spreadsheet = this.reach(request, 'write');
      const { requests } = changes.parse(JSON.parse(request.body));
      for (const {
        addSheet: added,
        updateSheetProperties: renamed,
        appendDimension: grown,
      } of requests) {
        if (added)
          spreadsheet.addTab(added.properties.title, {
            sheetId: added.properties.sheetId,
            ...added.properties.gridProperties,
          });
        if (renamed)
          spreadsheet.rename(spreadsheet.tab(renamed.properties.sheetId), renamed.properties.title);
        if (grown)
          spreadsheet.tab(grown.sheetId)[grown.dimension === 'ROWS' ? 'rowCount' : 'columnCount'] +=
            grown.length;
      }
      return { replies: requests.map(() => ({})) };
    });
  }

  private serveDrive(): void {
    const assertSeesDrives = ({ url }: Request, driveId: string | null | undefined): void => {
      if (driveId !== this.driveId || url.searchParams.get('supportsAllDrives') !== 'true')
        throw new GoogleError(404, 'notFound', 'File not found.');
    };
    this.on('GET /drive/v3/files', (request) => {
      const { searchParams: query } = request.url;
      assertSeesDrives(request, query.get('driveId'));
      const [, key = '', value] = /key='(\w+)' and value='(\w+)'/.exec(query.get('q') ?? '') ?? [];
      const files = [...this.spreadsheets.values()].filter(
        ({ appProperties }) => appProperties[key] === value,
      );
      return { files: files.map((file) => ({ id: file.id, name: file.name })) };
    });
    this.on('POST /drive/v3/files', (request) => {
      const { name, parents, appProperties } = newFile.parse(JSON.parse(request.body));
      if (parents.length === 0)
        throw new GoogleError(
          403,
          'storageQuotaExceeded',
          'Service accounts do not have storage quota.',
        );
      assertSeesDrives(request, parents[0]);
      const spreadsheet = this.addSpreadsheet(name, appProperties);
      spreadsheet.access.set(this.email, 'writer');
      return { id: spreadsheet.id, name };
    });
    this.on('POST /drive/v3/files/:id/permissions', (request) => {
      assertSeesDrives(request, this.driveId);
      const { emailAddress, role } = permission.parse(JSON.parse(request.body));
      this.reach(request, 'write').access.set(emailAddress, role);
      return { id: permissionId(emailAddress), role };
    });

    const fileOf = (request: Request): SimSpreadsheet => {
      assertSeesDrives(request, this.driveId);
      const file =
        this.spreadsheets.get(request.param('id')) ?? this.trash.get(request.param('id'));
      if (!file?.access.has(this.email)) throw new GoogleError(404, 'notFound', 'File not found.');
      return file;
    };
    this.on('GET /drive/v3/files/:id/permissions', (request) => {
      const { searchParams: query } = request.url;
      const hasDetails = query.get('fields')?.includes('permissionDetails');
      const all = [...fileOf(request).access.keys()].map((email) => ({
        id: permissionId(email),
        ...(hasDetails && { permissionDetails: [{ inherited: email === this.email }] }),
      }));
      const start = Number(query.get('pageToken'));
      const end = start + PERMISSIONS_IN_A_PAGE;
      return {
        permissions: all.slice(start, end),
        ...(end < all.length && { nextPageToken: String(end) }),
      };
    });
    this.on('DELETE /drive/v3/files/:id/permissions/:permission', (request) => {
      const { access } = fileOf(request);
      const email = [...access.keys()].find(
        (one) => permissionId(one) === request.param('permission'),
      );
      if (!email) throw new GoogleError(404, 'notFound', 'Permission not found.');
      if (email === this.email)
        throw new GoogleError(403, 'cannotDeletePermission', 'The permission is inherited.');
      access.delete(email);
      return {};
    });
    this.on('PATCH /drive/v3/files/:id', (request) => {
      const file = fileOf(request);
      z.strictObject({ trashed: z.literal(true) }).parse(JSON.parse(request.body));
      if (!file.appProperties.guild_id)
        throw new GoogleError(403, 'insufficientFilePermissions', 'Only its owner can trash it.');
      this.spreadsheets.delete(file.id);
      this.trash.set(file.id, file);
      return { id: file.id };
    });
  }

  private on(route: string, handle: (request: Request) => object): void {
    this.server.on(route, (request) => {
      try {
        if (!this.tokens.has(request.headers.authorization?.replace('Bearer ', '') ?? ''))
          throw new GoogleError(401, 'authError', 'Invalid credentials.');
        return json(200, handle(request));
      } catch (error) {
        if (!(error instanceof GoogleError)) throw error;
        const { status: code, message, reason } = error;
        return json(code, { error: { code, message, errors: [{ reason, message }] } });
      }
    });
  }

  private reach({ param }: Request, kind: 'read' | 'write'): SimSpreadsheet {
    const now = this.clock.millis();
    this.recent[kind] = this.recent[kind].filter((at) => at > now - MINUTE);
    if (this.recent[kind].length >= PER_MINUTE) {
      this.refusals += 1;
      throw new GoogleError(429, 'rateLimitExceeded', 'Quota exceeded.');
    }
    this.recent[kind].push(now);

    const spreadsheet = this.spreadsheets.get(param('id'));
    if (!spreadsheet) throw new GoogleError(404, 'notFound', 'Requested entity was not found.');
    const role = spreadsheet.access.get(this.email);
    if (!role || (kind === 'write' && role !== 'writer'))
      throw new GoogleError(403, 'forbidden', 'The caller does not have permission');
    return spreadsheet;
  }

  private async issueToken({ body }: Request): Promise<Answer> {
    const expected = {
      issuer: this.email,
      audience: 'https://oauth2.googleapis.com/token',
      algorithms: ['RS256'],
    };
    try {
      await jwtVerify(
        new URLSearchParams(body).get('assertion') ?? '',
        this.keys.publicKey,
        expected,
      );
    } catch {
      return json(400, { error: 'invalid_grant', error_description: 'Invalid JWT Signature.' });
    }
    const token = randomId('token');
    this.tokens.add(token);
    return json(200, { access_token: token, token_type: 'Bearer', expires_in: 3599 });
  }

  /** Lets someone in the sandbox see what has been written. */
  private page(spreadsheetId: string): Answer {
    const spreadsheet = this.spreadsheets.get(spreadsheetId);
    const tables = spreadsheet?.tabs
      .filter(({ rows }) => rows.length > 0)
      .map(({ title, rows }) => {
        const lines = rows.map(
          (cells) => `<tr>${cells.map((cell) => `<td>${escapeHtml(String(cell))}`).join('')}`,
        );
        return `<h2>${escapeHtml(title)}</h2><table>${lines.join('')}</table>`;
      });
    const style =
      'body{font:14px system-ui}table{border-collapse:collapse}td{border:1px solid #ccc;padding:4px 8px}';
    const body = `<!doctype html><style>${style}</style><h1>${escapeHtml(spreadsheet?.name ?? 'No such spreadsheet')}</h1>${tables?.join('') ?? ''}`;
    return {
      status: spreadsheet ? 200 : 404,
      headers: { 'content-type': 'text/html; charset=utf-8' },
      body,
    };
  }
}
