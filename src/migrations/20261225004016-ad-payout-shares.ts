import { Migration } from '@mikro-orm/migrations';

export class AdPayoutShares extends Migration {
  override up(): void {
    this.addSql(`
      alter table "ad_payouts" add "released_at" timestamptz(3) null;

      alter table "ad_purchases" add "removed_spending" bigint not null default '0';

      alter table "ad_withheld_earnings" add "left_out" bigint not null default '0';

      update "ad_withheld_earnings" set "left_out" = "frozen" + "cancelled";

      update "ad_purchases" set "removed_spending" = -entry.amount
      from "ledger_postings" posting
      join "ledger_entries" entry on (entry.guild_id, entry.posting_id) = (posting.guild_id, posting.id)
      where "removed_at" is not null and posting.guild_id = 0 and entry.account_kind = 'fees'
        and posting.key = 'purchase:' || "payment_intent_id" || ':fees';
    `);
  }
}
