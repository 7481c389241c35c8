import { Injectable } from '@nestjs/common';
import { isRefusal } from '../../../../platform/index.js';
import { sheetMissing } from '../google-sheets.errors.js';
import { CALL_OPTIONS, GoogleAuthClient } from './google-auth.client.js';

interface PermissionPage {
  readonly permissions: { id: string; permissionDetails?: { inherited: boolean }[] }[];
  readonly nextPageToken?: string;
}

function unlessMissing(error: unknown): void {
  if (!isRefusal(error, sheetMissing)) throw error;
}

/** Finds and removes the files that the bot has made in the shared drive. */
@Injectable()
export class DriveFilesClient {
  constructor(private readonly google: GoogleAuthClient) {}

  async madeFor(guildId: string, driveId: string): Promise<string[]> {
    const q = `appProperties has { key='guild_id' and value='${guildId}' } and trashed = false`;
    const search = { q, driveId, corpora: 'drive', includeItemsFromAllDrives: true };
    const { files } = await this.send<{ files: { id: string }[] }>('GET', '', search);
    return files.map(({ id }) => id);
  }

  /**
   * Unshares it and moves it to the trash, which Drive empties after 30 days. A content manager may
   * not delete a file outright. Safe to repeat.
   */
  async remove(fileId: string): Promise<void> {
    try {
      for (const id of await this.sharesOf(fileId))
        await this.send('DELETE', `/${fileId}/permissions/${id}`).catch(unlessMissing);
      await this.send('PATCH', `/${fileId}`, {}, { trashed: true });
    } catch (error) {
      unlessMissing(error);
    }
  }

  /** Without the drive's own members, whose access cannot be taken from one file. */
  private async sharesOf(fileId: string): Promise<string[]> {
    const fields = 'nextPageToken,permissions(id,permissionDetails)';
    const ids: string[] = [];
    let pageToken: string | undefined;
    do {
      const params = { fields, ...(pageToken && { pageToken }) };
      const page: PermissionPage = await this.send('GET', `/${fileId}/permissions`, params);
      for (const { id, permissionDetails = [] } of page.permissions)
        if (!permissionDetails.some(({ inherited }) => inherited)) ids.push(id);
      pageToken = page.nextPageToken;
    } while (pageToken);
    return ids;
  }

  private send<Answer>(
    method: 'GET' | 'PATCH' | 'DELETE',
    path: string,
    params: object = {},
    data?: object,
  ): Promise<Answer> {
    return this.google.call(async ({ jwt }) => {
      const answer = await jwt.request<Answer>({
        ...CALL_OPTIONS,
        method,
        url: `${this.google.filesUrl}${path}`,
        params: { ...params, supportsAllDrives: true },
        ...(data && { data }),
      });
      return answer.data;
    });
  }
}
