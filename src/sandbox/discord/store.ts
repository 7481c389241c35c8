import {
  type APIEntitlement,
  type APISKU,
  EntitlementType,
  SKUFlags,
  SKUType,
} from 'discord-api-types/v10';
import type { DiscordSimulator } from './simulator.js';

/** The application's store. A renewal or a cancellation sends nothing: only the end does. */
export class Store {
  readonly skus = new Map<string, APISKU>();
  readonly entitlements = new Map<string, APIEntitlement>();
  /** While true, its events are lost, as in a gap that Discord does not replay. */
  isSilent = false;

  constructor(private readonly discord: DiscordSimulator) {}

  addSku(name: string, { forGuilds = true, isPublished = true } = {}): APISKU {
    const kind = forGuilds ? SKUFlags.GuildSubscription : SKUFlags.UserSubscription;
    const sku: APISKU = {
      id: this.discord.newId(),
      type: SKUType.Subscription,
      application_id: this.discord.bot.id,
      name,
      slug: name.toLowerCase(),
      flags: isPublished ? kind | SKUFlags.Available : kind,
    };
    this.skus.set(sku.id, sku);
    return sku;
  }

  sell(sku: APISKU, buyer: { id: string; guild: { id: string } }): APIEntitlement {
    const entitlement: APIEntitlement = {
      id: this.discord.newId(),
      sku_id: sku.id,
      application_id: sku.application_id,
      type: EntitlementType.ApplicationSubscription,
      user_id: buyer.id,
      ...(sku.flags & SKUFlags.GuildSubscription ? { guild_id: buyer.guild.id } : {}),
      deleted: false,
      starts_at: this.discord.clock.now().toISOString(),
      ends_at: null,
    };
    this.entitlements.set(entitlement.id, entitlement);
    this.announce('ENTITLEMENT_CREATE', entitlement);
    return entitlement;
  }

  end(entitlement: APIEntitlement): void {
    entitlement.ends_at = this.discord.clock.now().toISOString();
    this.announce('ENTITLEMENT_UPDATE', entitlement);
  }

  refund(entitlement: APIEntitlement): void {
    entitlement.deleted = true;
    this.announce('ENTITLEMENT_DELETE', entitlement);
  }

  /** What belongs to no guild goes to the first shard. */
  announce(type: string, entitlement: APIEntitlement): void {
    if (this.isSilent) return;
    this.discord.gateway.dispatch(type, entitlement, { guildId: entitlement.guild_id ?? '0' });
  }
}
