import { createHmac } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { sql } from 'kysely';
import { z } from 'zod';
import {
  admit,
  Clock,
  Config,
  expired,
  failureCode,
  type GuildContext,
  id,
  isParentGone,
  MINUTE,
  ScopesService,
  SecretBoxService,
  StandingsService,
} from '../../../../platform/index.js';
import { FollowCheck, Raffle } from '../raffles.entities.js';
import { followRequired, followsUnavailable, raffleClosed } from '../raffles.errors.js';
import { rafflesFeature } from '../raffles.feature.js';
import { XClient } from './x.client.js';

const LINK_LASTS_MS = 15 * MINUTE;
/** For each member and raffle, since every check costs the operator money. */
const MAX_ATTEMPTS = 10;
const UNIQUE_VIOLATION = '23505';

const linkSchema = z.tuple([z.literal('x'), z.number(), id, id, id]);

/** A member shows through their own X account that they follow what a raffle asks for. */
@Injectable()
export class FollowsService {
  constructor(
    private readonly x: XClient,
    private readonly scopes: ScopesService,
    private readonly standings: StandingsService,
    private readonly box: SecretBoxService,
    private readonly config: Config,
    private readonly clock: Clock,
  ) {}

  async assertOffered(ctx: GuildContext): Promise<void> {
    this.assertConfigured();
    admit(await this.standings.of(ctx), {
      feature: rafflesFeature,
      tier: 'pro',
      checkCaller: () => undefined,
    });
  }

  /** The refusal's `link_url` is for this member alone. */
  async assertShown({ db, guildId }: GuildContext, raffle: Raffle, userId: string): Promise<void> {
    if (raffle.requiredFollows.length === 0) return;
    const check = await db.em.findOne(FollowCheck, { guildId, raffleId: raffle.id, userId });
    const missing = raffle.requiredFollows.filter((name) => !check?.follows.includes(name));
    if (missing.length === 0) return;

    this.assertConfigured();
    const token = this.box.seal(
      JSON.stringify(['x', this.clock.after(LINK_LASTS_MS).getTime(), guildId, raffle.id, userId]),
    );
    throw followRequired(`Follow ${handles(missing)} on X, link your account, and enter again.`, {
      link_url: `${this.config.publicUrl}/x/link?token=${token}`,
    });
  }

  authorizeUrl(token: string): string {
    this.read(token);
    return this.x.authorizeUrl(token, this.verifierOf(token));
  }

  /** Asks X, with the code that it gave the member's browser. Refuses unless they follow all. */
  async verify(token: string, code: string): Promise<void> {
    const key = this.read(token);
    const { db } = this.scopes.guild(key.guildId, { type: 'member', id: key.userId });
    const raffle = await db.em.findOne(Raffle, {
      guildId: key.guildId,
      id: key.raffleId,
      status: 'active',
    });
    if (!raffle) throw raffleClosed('It can no longer be entered.');

    const { attempts } = await db
      .one(
        sql<{ attempts: number }>`
      insert into raffle_follow_checks as known
        (guild_id, raffle_id, user_id, follows, attempts, created_at)
      values (${key.guildId}, ${key.raffleId}, ${key.userId}, '[]', 1, ${this.clock.now()})
      on conflict (guild_id, raffle_id, user_id) do update set attempts = known.attempts + 1
      returning attempts`,
      )
      .catch((error: unknown) => {
        if (!isParentGone(error)) throw error;
        throw raffleClosed('It can no longer be entered.');
      });
    if (attempts > MAX_ATTEMPTS)
      throw followRequired(
        `Your follows can be checked ${MAX_ATTEMPTS} times for a raffle at most.`,
      );

    const access = await this.x.tokenFor(code, this.verifierOf(token));
    const me = await this.x.me(access);
    const missing: string[] = [];
    for (const name of raffle.requiredFollows)
      if (name !== me.username.toLowerCase() && !(await this.x.isFollowing(access, name)))
        missing.push(name);
    if (missing.length > 0)
      throw followRequired(`@${me.username} does not follow ${handles(missing)} yet.`);

    // Once set, the account stays, or it could be handed on to one member after another.
    const own = { ...key, $or: [{ xUserId: null }, { xUserId: me.id }] };
    const isSaved = await db.em
      .nativeUpdate(FollowCheck, own, { xUserId: me.id, follows: raffle.requiredFollows })
      .catch((error: unknown) => {
        if (failureCode(error) !== UNIQUE_VIOLATION) throw error;
        throw followRequired(`Another member has used @${me.username} for this raffle.`);
      });
    if (!isSaved) throw followRequired('Use the X account that you linked for this raffle before.');
  }

  private assertConfigured(): void {
    if (!this.x.isConfigured)
      throw followsUnavailable(
        'This bot has no X credentials. Its operator must set X_CLIENT_ID and X_CLIENT_SECRET.',
      );
  }

  private verifierOf(token: string): string {
    return createHmac('sha256', this.box.deriveKey('x-pkce')).update(token).digest('base64url');
  }

  private read(token: string): { guildId: string; raffleId: string; userId: string } {
    try {
      const [, expiry, guildId, raffleId, userId] = linkSchema.parse(
        JSON.parse(this.box.open(token)),
      );
      if (expiry > this.clock.millis()) return { guildId, raffleId, userId };
    } catch {
      // A damaged link is answered as an old one is.
    }
    throw expired('This link is out of date. Press Enter in Discord for a new one.');
  }
}

function handles(names: readonly string[]): string {
  return names.map((name) => `@${name}`).join(', ');
}
