import { Migration } from '@mikro-orm/migrations';

export class RoleStates extends Migration {
  override up(): void {
    this.addSql(`
      create table "role_states" (
        "guild_id" bigint not null,
        "user_id" bigint not null,
        "role_id" bigint not null,
        "holding" text not null,
        "joined_at" timestamptz(3) null,
        "given_at" timestamptz(3) null,
        "urgency" int null,
        "open_call" text null,
        primary key ("guild_id", "user_id", "role_id")
      );

      create index "role_states_guild_id_role_id_urgency_user_id_index" on "role_states" ("guild_id", "role_id", "urgency", "user_id");

      alter table "members" add "is_pending" boolean not null default false;

      alter table "member_xp" add "are_roles_withheld" boolean not null default false;

      alter table "role_states" enable row level security;

      create policy "own_guild" on "role_states"
        using (guild_id = nullif(current_setting('galvan.guild_id', true), '')::bigint)
        with check (guild_id = nullif(current_setting('galvan.guild_id', true), '')::bigint);
    `);

    // Every stored grant counts as given.
    this.addSql(`
      insert into role_states (guild_id, user_id, role_id, holding, joined_at)
      select distinct guild_id, user_id, role_id,
        case when left_at is null then 'given' else 'awaiting' end, joined_at
      from role_grants left join members using (guild_id, user_id);
    `);

    // Where roles are not restored, a member with a level's role due and no grant has rejoined.
    this.addSql(`
      update member_xp own set are_roles_withheld = true
      from module_settings settings, members
      where settings.guild_id = own.guild_id and module = 'leveling'
        and overrides @> '{"enabled": true, "restore_roles": false}'
        and (members.guild_id, members.user_id) = (own.guild_id, own.user_id)
        and exists (
          select from jsonb_array_elements(overrides -> 'rewards') as reward
          where reward ->> 'role_id' is not null and (reward ->> 'level')::integer <= settled_level)
        and not exists (
          select from role_grants
          where guild_id = own.guild_id and user_id = own.user_id and source = 'leveling');
    `);
  }
}
