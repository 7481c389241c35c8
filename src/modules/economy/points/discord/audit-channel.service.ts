import { Injectable } from '@nestjs/common';
import {
  type Actor,
  type Card,
  card,
  formatPoints,
  type GuildContext,
  MessengerService,
  NO_GUILD,
  On,
  plural,
  quote,
  StandingsService,
  userMention,
} from '../../../../platform/index.js';
import { banCard, banChanged, type VoltageBan } from '../../../core/voltage-bans/index.js';
import { posted, type Posting } from '../../../core/ledger/index.js';
import { pointsFeature } from '../points.feature.js';
import { kindName } from './points.views.js';

const SHOWN_WALLETS = 10;

function actorName({ type, id }: Actor): string {
  if (type === 'member' && id) return userMention(id);
  return type === 'system' ? 'The bot' : 'The API';
}

function postingCard({ kind, legs, reason, createdAt }: Posting, actor: Actor): Card {
  const wallets = legs.filter(({ account }) => account.kind === 'wallet');
  const lines = wallets
    .slice(0, SHOWN_WALLETS)
    .map(
      ({ account, amount }) =>
        `${userMention(account.ownerId)} ${amount > 0n ? '+' : ''}${formatPoints(amount)}`,
    );
  if (wallets.length > SHOWN_WALLETS)
    lines.push(`and ${plural(wallets.length - SHOWN_WALLETS, 'more member')}`);
  return {
    title: kindName(kind),
    description: lines.join('\n') + quote(reason),
    fields: [{ name: 'By', value: actorName(actor) }],
    timestamp: createdAt.toISOString(),
  };
}

/** Logs the economy in a channel, for a guild that has picked one. */
@Injectable()
export class AuditChannelService {
  constructor(
    private readonly standings: StandingsService,
    private readonly messenger: MessengerService,
  ) {}

  @On(posted)
  async logPosting(tx: GuildContext, posting: Posting): Promise<void> {
    if (tx.guildId !== NO_GUILD) await this.log(tx, () => postingCard(posting, tx.actor));
  }

  @On(banChanged)
  logBan(tx: GuildContext, ban: VoltageBan): Promise<void> {
    return this.log(tx, () => ({
      ...banCard(ban),
      fields: [{ name: 'By', value: actorName(tx.actor) }],
    }));
  }

  private async log(tx: GuildContext, entry: () => Card): Promise<void> {
    const standing = (await this.standings.many(tx, [tx.guildId])).get(tx.guildId);
    const channelId =
      standing?.runs(pointsFeature) && standing.settings(pointsFeature).audit_channel_id;
    if (channelId)
      await this.messenger.post(tx, channelId, card(entry()), {
        what: 'An entry of the points log',
      });
  }
}
