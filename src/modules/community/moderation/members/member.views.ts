import {
  type Card,
  channelMention,
  escapeText,
  formatDuration,
  generalFeature,
  plural,
  quote,
  roleMention,
  SECOND,
  type Standing,
  timeTag,
  userMention,
} from '../../../../platform/index.js';
import type { CaseType } from '../cases/case.entities.js';
import { caseNoun } from '../cases/case.views.js';
import { type EscalationRule, moderationFeature } from '../moderation.feature.js';
import { DEFAULT_MUTE_MS } from '../limits.js';
import type { Note } from './note.entities.js';

const SHOWN = 30;

function listed(mentions: readonly string[], empty = 'None'): string {
  const more = mentions.length > SHOWN ? ` and ${mentions.length - SHOWN} more` : '';
  return mentions.slice(0, SHOWN).join(' ') + more || empty;
}

export interface Profile {
  readonly userId: string;
  readonly userName: string;
  readonly isMember: boolean;
  readonly createdAt: Date;
  readonly joinedAt: Date | null;
  readonly mutedUntil: Date | null;
  readonly roleIds: readonly string[];
  readonly cases: { type: CaseType; total: number; active: number }[];
  readonly notes: number;
}

export function profileCard(profile: Profile): Card {
  const { userId, joinedAt, mutedUntil } = profile;
  const record = profile.cases.map(
    ({ type, total, active }) =>
      `${caseNoun(type)}: ${total}${active > 0 ? ` (${active} active)` : ''}`,
  );
  return {
    title: escapeText(profile.userName),
    description: `${userMention(userId)} · \`${userId}\`${mutedUntil ? `\nMuted until ${timeTag(mutedUntil, 'f')}` : ''}`,
    fields: [
      { name: 'Account created', value: timeTag(profile.createdAt, 'D'), inline: true },
      {
        name: 'Joined',
        value: joinedAt ? timeTag(joinedAt, 'D') : 'Not in this server',
        inline: true,
      },
      { name: 'Roles', value: listed(profile.roleIds.map(roleMention)) },
      { name: 'Cases', value: record.join('\n') || 'None', inline: true },
      { name: 'Notes', value: String(profile.notes), inline: true },
    ],
  };
}

function noteLine({ id, authorId, createdAt, text }: Note): string {
  return `\`${id}\` · ${authorId ? userMention(authorId) : 'The API'} · ${timeTag(createdAt)}${quote(text)}`;
}

export function noteCard(title: string, userId: string, notes: readonly Note[]): Card {
  const lines = notes.map(noteLine).join('\n') || 'There are none.';
  return { title, description: `About ${userMention(userId)}\n${lines}` };
}

export interface StaffChange {
  readonly kind: 'recruited' | 'retired';
  readonly userId: string;
  readonly given: string[];
  readonly taken: string[];
}

export function staffCard({ kind, userId, given }: StaffChange): Card {
  const who = userMention(userId);
  if (kind === 'retired')
    return { title: 'Retired from the staff', description: `${who} has left the team.` };
  return {
    tone: 'success',
    title: 'New on the staff',
    description: `${who} joins the team as ${listed(given.map(roleMention))}.`,
  };
}

function ruleLine({ threshold, action, duration_seconds: seconds }: EscalationRule): string {
  const length = seconds ? seconds * SECOND : action === 'mute' && DEFAULT_MUTE_MS;
  return `${plural(threshold, 'warning')}: ${action}${length ? ` for ${formatDuration(length)}` : ''}`;
}

export function configCard(standing: Standing): Card {
  const general = standing.settings(generalFeature);
  const settings = standing.settings(moderationFeature);
  const { log_channel_id: logId, retired_staff_role_id: retiredId } = settings;
  const fields = {
    'Log channel': logId ? channelMention(logId) : 'None',
    'Direct messages': settings.dm_notify ? 'On' : 'Off',
    'Appeal link': settings.appeal_url || 'None',
    'Admin roles': listed(general.admin_role_ids.map(roleMention)),
    'Moderator roles': listed(general.moderator_role_ids.map(roleMention)),
    'Retired staff role': retiredId ? roleMention(retiredId) : 'None',
    Escalation: settings.escalations.map(ruleLine).join('\n') || 'None',
    'Lockdown channels': listed(settings.lockdown_channel_ids.map(channelMention), 'All open ones'),
  };
  return {
    title: 'Moderation settings',
    fields: Object.entries(fields).map(([name, value]) => ({ name, value, inline: true })),
  };
}
