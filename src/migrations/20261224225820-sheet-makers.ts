import { Migration } from '@mikro-orm/migrations';

export class SheetMakers extends Migration {
  override up(): void {
    this.addSql(`
      alter table "sheet_connections" add "maker_id" bigint null;

      update sheet_connections sheet set maker_id = (
        select case entry.actor_type when 'member' then entry.actor_id else key.maker_id end
        from audit_entries entry
        left join api_keys key on (key.guild_id, key.id) = (entry.guild_id, entry.actor_id)
        where entry.guild_id = sheet.guild_id
          and entry.action = case when is_managed then 'sheet.shared' else 'sheet.connected' end
          and entry.details ->> 'spreadsheet_id' = sheet.spreadsheet_id
        order by entry.id desc limit 1);
    `);
  }
}
