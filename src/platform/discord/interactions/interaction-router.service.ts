import { type BeforeApplicationShutdown, Injectable } from '@nestjs/common';
import { type APIInteraction, InteractionType } from 'discord-api-types/v10';
import { sql } from 'kysely';
import type { Histogram } from 'prom-client';
import { Clock } from '../../clock.js';
import { isTransient } from '../../database/failures.js';
import { invalidRequest, Refusal } from '../../errors.js';
import { FaultsService } from '../../observability/faults.service.js';
import { Log } from '../../observability/log.js';
import { MetricsService } from '../../observability/metrics.service.js';
import type { GuildContext } from '../../tenancy/context.js';
import { ScopesService } from '../../tenancy/scopes.service.js';
import { StandingsService } from '../../tenancy/standings.service.js';
import { DiscordRestClient } from '../discord-rest.client.js';
import { isOutage } from '../failures.js';
import { escapeText } from '../views/markup.js';
import { failure, type Message, warning } from '../views/message.js';
import { decodeCustomId } from './custom-id.js';
import { DispatcherService } from './dispatcher.service.js';
import { readFields, readInvocation } from './invocation.js';
import { accessOf, isTimedOut, type MemberContext } from './member-context.js';
import { type Reply, withWarningCard } from './reply.js';
import { Responder } from './responder.js';
import { Blocked } from '../obstacles/obstacle.js';
import { channelOf, timeoutEndOf } from '../plain.js';

/** Leaves a second and a half of Discord's three for the way there and back. */
const DEFER_AFTER_MS = 1500;

/** Takes an interaction from the gateway and sees that it gets exactly one answer. */
@Injectable()
export class InteractionRouterService implements BeforeApplicationShutdown {
  private readonly underWay = new Set<Promise<void>>();
  private readonly durations: Histogram;

  constructor(
    private readonly dispatcher: DispatcherService,
    private readonly scopes: ScopesService,
    private readonly standings: StandingsService,
    private readonly rest: DiscordRestClient,
    private readonly faults: FaultsService,
    private readonly clock: Clock,
    private readonly log: Log,
    metrics: MetricsService,
  ) {
    this.durations = metrics.seconds('interaction', 'Time from an interaction to its answer.');
  }

  get isIdle(): boolean {
    return this.underWay.size === 0;
  }

  /** `isReplayed` marks one that arrived while a session was being resumed. */
  receive(interaction: APIInteraction, isReplayed: boolean): void {
    const stopTimer = this.durations.startTimer();
    const work = this.answer(interaction, isReplayed)
      .catch((error: unknown) =>
        this.log.warn({ err: error, id: interaction.id }, 'An interaction was not answered'),
      )
      .finally(() => {
        stopTimer();
        this.underWay.delete(work);
      });
    this.underWay.add(work);
  }

  async beforeApplicationShutdown(): Promise<void> {
    await Promise.all(this.underWay);
  }

  private async answer(interaction: APIInteraction, isReplayed: boolean): Promise<void> {
    const isCommand = interaction.type === InteractionType.ApplicationCommand;
    const isPublic = isCommand && this.dispatcher.isPublic(readInvocation(interaction.data));
    const responder = new Responder(this.rest, interaction, isPublic, this.log);

    if (interaction.type === InteractionType.ApplicationCommandAutocomplete) {
      const ctx = await this.contextOf(interaction);
      return responder.suggest(
        await this.dispatcher.suggestions(ctx, readInvocation(interaction.data)),
      );
    }
    // The person may have been told long ago that it failed. It runs only if Discord still waits.
    if (isReplayed) await responder.defer();

    const timer = setTimeout(() => void responder.defer().catch(() => undefined), DEFER_AFTER_MS);
    let reply: Reply;
    try {
      const ctx = await this.contextOf(interaction);
      responder.standing = ctx.standing;
      if (!(await this.isFirstDelivery(ctx, interaction.id))) return;
      reply = withWarningCard(await this.dispatch(ctx, interaction), ctx.warnings);
    } catch (error) {
      return await responder.send(
        this.explain(error, describe(interaction), interaction.guild_id),
        false,
      );
    } finally {
      clearTimeout(timer);
    }
    await responder.send(reply, isPublic && !('isPrivate' in reply));
  }

  private dispatch(ctx: MemberContext, interaction: APIInteraction): Promise<Reply> {
    switch (interaction.type) {
      case InteractionType.ApplicationCommand:
        return this.dispatcher.command(ctx, readInvocation(interaction.data));
      case InteractionType.MessageComponent: {
        const values = 'values' in interaction.data ? interaction.data.values : [];
        return this.dispatcher.component(ctx, interaction.data.custom_id, { values, fields: {} });
      }
      case InteractionType.ModalSubmit:
        return this.dispatcher.component(ctx, interaction.data.custom_id, {
          values: [],
          fields: readFields(interaction),
        });
      default:
        throw invalidRequest('This kind of interaction is not supported.');
    }
  }

  private async contextOf({
    id,
    token,
    data,
    guild_id: guildId,
    member,
    channel,
    message,
    app_permissions: botPermissions,
  }: APIInteraction): Promise<MemberContext> {
    if (!guildId || !member || !channel) throw invalidRequest('Use this in a server.');
    const ctx = this.scopes.guild(
      guildId,
      { type: 'member', id: member.user.id },
      `interaction:${id}`,
    );
    const standing = await this.standings.of(ctx);
    const access = accessOf(member, standing);
    return {
      ...ctx,
      standing,
      warnings: [],
      userId: member.user.id,
      channelId: channel.id,
      channel: channelOf(channel),
      botPermissions: BigInt(botPermissions),
      roleIds: member.roles,
      access,
      isTimedOut: isTimedOut(timeoutEndOf(member), access, this.clock.now()),
      interactionId: id,
      interactionToken: token,
      targetMessage:
        data && 'target_id' in data && 'messages' in data.resolved
          ? data.resolved.messages[data.target_id]
          : undefined,
      messageId: message?.id,
    };
  }

  /** Of an interaction, or of the message that holds a text command. */
  async isFirstDelivery({ db, guildId }: GuildContext, id: string): Promise<boolean> {
    const written = await db.run(sql`
      insert into interaction_receipts (guild_id, id, created_at)
      values (${guildId}, ${id}, ${this.clock.now()})
      on conflict do nothing`);
    return written > 0;
  }

  explain(error: unknown, where: string, guildId: string | undefined): Message {
    if (error instanceof Refusal) return failure(error.type.title, escapeText(error.message));
    if (error instanceof Blocked)
      return failure('The bot cannot do that', escapeText(error.message));
    if (isOutage(error) || isTransient(error)) {
      this.log.warn({ err: error }, 'An interaction met an outage');
      return warning('Try again shortly', 'A service that this needs is not answering.');
    }
    const reference = this.faults.report(error, where, { guildId });
    return failure(
      'Something went wrong',
      `The error was logged under the reference \`${reference}\`.`,
    );
  }
}

function describe({ data }: APIInteraction): string {
  if (data && 'custom_id' in data) return `component ${decodeCustomId(data.custom_id).route}`;
  return data ? `command ${readInvocation(data).name}` : 'interaction';
}
