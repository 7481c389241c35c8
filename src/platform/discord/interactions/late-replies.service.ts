import { setTimeout as sleep } from 'node:timers/promises';
import { Injectable } from '@nestjs/common';
import {
  type APIMessage,
  MessageFlags,
  RESTJSONErrorCodes as Code,
  Routes,
} from 'discord-api-types/v10';
import { z } from 'zod';
import { SecretBoxService } from '../../auth/secret-box.service.js';
import { Clock, MINUTE } from '../../clock.js';
import type { GuildContext } from '../../tenancy/context.js';
import { StandingsService } from '../../tenancy/standings.service.js';
import { DiscordApplicationService } from '../discord-application.service.js';
import { DiscordRestClient } from '../discord-rest.client.js';
import { isRejection } from '../failures.js';
import type { Message } from '../views/message.js';
import { render } from '../views/render.js';
import { isTokenDead, sendOrSimplify } from './fallback.js';
import type { MemberContext } from './member-context.js';

/** Discord's 15 minutes, less the time that the command may have taken. */
const EDITABLE_FOR_MS = 14.5 * MINUTE;
const LOOKS_AFTER_MS = [30, 100, 300, 1000, 2000, 4000];

export const lateReply = z.object({ sealedToken: z.string(), editableUntil: z.number() });
type LateReply = z.infer<typeof lateReply>;

/** Lets a job, in any process, rewrite the reply to the command that asked for it. */
@Injectable()
export class LateRepliesService {
  constructor(
    private readonly rest: DiscordRestClient,
    private readonly application: DiscordApplicationService,
    private readonly standings: StandingsService,
    private readonly box: SecretBoxService,
    private readonly clock: Clock,
  ) {}

  /** What to put in the job's payload. */
  keep({ interactionToken }: MemberContext): LateReply {
    if (!interactionToken) throw new Error('Only an interaction has a reply to edit.');
    return {
      sealedToken: this.box.seal(interactionToken),
      editableUntil: this.clock.millis() + EDITABLE_FOR_MS,
    };
  }

  /** Waits for the command's own answer, which would otherwise overwrite an edit. False if none comes. */
  async isShown(reply: LateReply): Promise<boolean> {
    for (const waitMs of LOOKS_AFTER_MS) {
      await sleep(waitMs);
      try {
        const shown = await this.rest.get<APIMessage>(this.routeOf(reply), { auth: false });
        if (!((shown.flags ?? 0) & MessageFlags.Loading)) return true;
      } catch (error) {
        // The webhook is unknown until the command has been answered.
        if (isRejection(error, Code.UnknownWebhook)) continue;
        if (isTokenDead(error)) return false;
        if (!isRejection(error)) throw error;
      }
    }
    return false;
  }

  /** False if it can no longer be edited. */
  async edit(ctx: GuildContext, reply: LateReply, message: Message): Promise<boolean> {
    if (this.clock.millis() >= reply.editableUntil) return false;
    const standing = await this.standings.of(ctx);
    try {
      await sendOrSimplify(message, (form) =>
        this.rest.patch(this.routeOf(reply), { ...render(form, standing), auth: false }),
      );
      return true;
    } catch (error) {
      if (isRejection(error) || isTokenDead(error)) return false;
      throw error;
    }
  }

  private routeOf({ sealedToken }: LateReply): ReturnType<typeof Routes.webhookMessage> {
    return Routes.webhookMessage(this.application.id, this.box.open(sealedToken));
  }
}
