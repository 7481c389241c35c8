import { Migration } from '@mikro-orm/migrations';

export class WebhookMakers extends Migration {
  override up(): void {
    this.addSql(`
      alter table "webhook_endpoints" add "maker_id" bigint null;

      update webhook_endpoints endpoint
      set maker_id = case entry.actor_type when 'member' then entry.actor_id else key.maker_id end
      from audit_entries entry
      left join api_keys key on (key.guild_id, key.id) = (entry.guild_id, entry.actor_id)
      where entry.guild_id = endpoint.guild_id and entry.action = 'webhook_endpoint.created'
        and entry.details ->> 'endpoint_id' = endpoint.id::text;
    `);
  }
}
