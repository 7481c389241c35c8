// MikroORM has no foreign key without a relation, and the entities hold plain ids. So the keys are
// listed here, and `scripts/migration.js` compares this list with the database.

interface ForeignKey {
  readonly table: string;
  readonly name: string;
  /** As PostgreSQL prints it. */
  readonly definition: string;
}

/** `cascade` deletes the rows with their parent. `refuse` keeps a parent that still has any. */
type OnDelete = 'cascade' | 'refuse';

function foreignKey(child: string, parent: string, onDelete: OnDelete, prefix: string): ForeignKey {
  const [table = '', column = ''] = child.split('.');
  const [parentTable = '', key = ''] = parent.split('.');
  const action = onDelete === 'cascade' ? ' ON DELETE CASCADE' : '';
  return {
    table,
    name: `${column}_has_parent`,
    definition: `FOREIGN KEY (${prefix}${column}) REFERENCES ${parentTable}(${prefix}${key})${action}`,
  };
}

/** The guild is part of the key, so that no row can point into another guild. */
function inGuild(child: string, parent: string, onDelete: OnDelete): ForeignKey {
  return foreignKey(child, parent, onDelete, 'guild_id, ');
}

function inPlatform(child: string, parent: string, onDelete: OnDelete): ForeignKey {
  return foreignKey(child, parent, onDelete, '');
}

export const FOREIGN_KEYS: readonly ForeignKey[] = [
  inGuild('voltage_winners.cycle', 'voltage_cycles.number', 'cascade'),
  inGuild('import_file_parts.import_id', 'imports.id', 'cascade'),
  inGuild('import_chunks.import_id', 'imports.id', 'cascade'),
  inGuild('raffle_entries.raffle_id', 'raffles.id', 'cascade'),
  inGuild('raffle_follow_checks.raffle_id', 'raffles.id', 'cascade'),
  inGuild('voucher_purchases.code_id', 'voucher_codes.id', 'refuse'),
  inGuild('moderation_pending_actions.case_id', 'moderation_cases.id', 'cascade'),
  inGuild('role_change_members.change_id', 'role_changes.id', 'cascade'),
  inGuild('tickets.category_id', 'ticket_categories.id', 'refuse'),
  inGuild('ticket_openings.ticket_id', 'tickets.id', 'cascade'),
  inGuild('ticket_transcripts.ticket_id', 'tickets.id', 'cascade'),
  inGuild('form_submissions.form_id', 'forms.id', 'cascade'),
  inPlatform('ad_campaigns.advertiser_id', 'ad_advertisers.id', 'refuse'),
  inPlatform('ad_purchases.advertiser_id', 'ad_advertisers.id', 'refuse'),
  inPlatform('ad_payouts.publisher_id', 'ad_publishers.id', 'refuse'),
  inPlatform('ad_survey_responses.campaign_id', 'ad_campaigns.id', 'refuse'),
];
