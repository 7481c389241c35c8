import { webcrypto } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { errors, jwtVerify, SignJWT } from 'jose';
import { LRUCache } from 'lru-cache';
import { z } from 'zod';
import { Clock, SECOND, SecretBoxService } from '../../../platform/index.js';
import { badSignature } from './outcomes.js';
import type { Deal } from './view.js';

export const TOKEN_SECONDS = 120;

const ALGORITHM = 'HS256';
const TYPE = 'ad-view+jwt';
const KEY_SECONDS = 3600;

const claims = z.object({
  jti: z.string(),
  iat: z.int(),
  exp: z.int(),
  key: z.string(),
  bot: z.string(),
  event: z.string(),
  user: z.string(),
  guild: z.string(),
  ad: z.string(),
  price: z.int(),
  share: z.int(),
});
type Claims = z.infer<typeof claims>;

export interface VerifiedToken {
  readonly deal: Deal;
  readonly isExpired: boolean;
}

function keyIdAt(seconds: number): string {
  return String(Math.floor(seconds / KEY_SECONDS));
}

/**
 * Each hour has its own key, derived from the installation's secret, so every process agrees on it
 * without being told. A key vouches only for tokens of its own hour.
 */
@Injectable()
export class ViewTokensService {
  private readonly keys = new LRUCache<string, Promise<webcrypto.CryptoKey>>({ max: 8 });
  /** A token that is, letter for letter, one that this process made needs no second signature. */
  private readonly justSigned = new LRUCache<string, Claims>({ max: 10_000 });

  constructor(
    private readonly box: SecretBoxService,
    private readonly clock: Clock,
  ) {}

  async sign(deal: Deal): Promise<string> {
    const iat = Math.ceil(this.clock.millis() / SECOND);
    const kid = keyIdAt(iat);
    const payload: Claims = {
      jti: deal.id,
      iat,
      exp: iat + TOKEN_SECONDS,
      key: deal.publisherId,
      bot: deal.botId,
      event: deal.eventId,
      user: deal.userId,
      guild: deal.sourceGuildId,
      ad: deal.campaignId,
      price: deal.price,
      share: deal.sharePercent,
    };
    const token = await new SignJWT(payload)
      .setProtectedHeader({ alg: ALGORITHM, typ: TYPE, kid })
      .sign(await this.key(kid));
    this.justSigned.set(token, payload);
    return token;
  }

  /** An expired token is still read, since a repeat of its confirm has an answer of its own. */
  async verify(token: string): Promise<VerifiedToken> {
    const now = this.clock.millis();
    const data = this.justSigned.get(token) ?? (await this.claimsOf(token));
    this.justSigned.delete(token);
    const deal: Deal = {
      id: data.jti,
      publisherId: data.key,
      botId: data.bot,
      eventId: data.event,
      userId: data.user,
      sourceGuildId: data.guild,
      campaignId: data.ad,
      price: data.price,
      sharePercent: data.share,
    };
    return { deal, isExpired: now >= Math.min(data.exp, data.iat + TOKEN_SECONDS) * SECOND };
  }

  private async claimsOf(token: string): Promise<Claims> {
    const signed = await jwtVerify(token, ({ kid }) => this.key(kid), {
      algorithms: [ALGORITHM],
      typ: TYPE,
      // Leaves the expiry to `verify`.
      currentDate: new Date(0),
    }).catch((error: unknown) => {
      if (error instanceof errors.JOSEError) return undefined;
      throw error;
    });
    const { data } = claims.safeParse(signed?.payload);
    if (!data || signed?.protectedHeader.kid !== keyIdAt(data.iat) || !isCanonical(token)) {
      throw badSignature('view_token: must be sent exactly as it was received');
    }
    return data;
  }

  private key(kid: unknown): Promise<webcrypto.CryptoKey> {
    if (typeof kid !== 'string' || !/^\d{1,9}$/.test(kid)) throw new errors.JWKSNoMatchingKey();
    let key = this.keys.get(kid);
    if (!key) {
      const bytes = this.box.deriveKey(`ads.view-token.${kid}`);
      const algorithm = { name: 'HMAC', hash: 'SHA-256' };
      key = webcrypto.subtle.importKey('raw', bytes, algorithm, false, ['sign', 'verify']);
      this.keys.set(kid, key);
    }
    return key;
  }
}

/** The last character of a signature has spare bits, so some edits of it decode to the same bytes. */
function isCanonical(token: string): boolean {
  const signature = token.slice(token.lastIndexOf('.') + 1);
  return Buffer.from(signature, 'base64url').toString('base64url') === signature;
}
