import { createHmac, timingSafeEqual } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { Config, SecretBoxService } from '../../../platform/index.js';

/** A click, a join, or a survey's page. */
export type Link = 'c' | 'j' | 's';

/** A view, and its campaign or house ad. With both, a link outlives the view's row. */
export interface Linked {
  readonly id: string;
  readonly campaignId: string;
}

const IDS_BYTES = 16;
const MAC_BYTES = 14;
const TOKEN = /^[\w-]{40}$/;

/** Links hold no address, so none can be made to lead elsewhere. They fit a Discord button. */
@Injectable()
export class AdLinksService {
  private readonly key: Buffer;

  constructor(
    private readonly config: Config,
    box: SecretBoxService,
  ) {
    this.key = box.deriveKey('ads.link');
  }

  to(kind: Link, { id, campaignId }: Linked): string {
    const ids = Buffer.alloc(IDS_BYTES);
    ids.writeBigInt64BE(BigInt(id), 0);
    ids.writeBigInt64BE(BigInt(campaignId), 8);
    const token = Buffer.concat([ids, this.macOf(ids)]).toString('base64url');
    return `${this.config.publicUrl}/${kind}/${token}`;
  }

  read(token: string): Linked | undefined {
    if (!TOKEN.test(token)) return undefined;
    const bytes = Buffer.from(token, 'base64url');
    const ids = bytes.subarray(0, IDS_BYTES);
    if (!timingSafeEqual(bytes.subarray(IDS_BYTES), this.macOf(ids))) return undefined;
    return { id: String(ids.readBigInt64BE(0)), campaignId: String(ids.readBigInt64BE(8)) };
  }

  private macOf(ids: Buffer): Buffer {
    return createHmac('sha256', this.key).update(ids).digest().subarray(0, MAC_BYTES);
  }
}
