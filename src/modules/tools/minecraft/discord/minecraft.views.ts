import {
  type Card,
  escapeText,
  formatCount,
  plural,
  type Standing,
  withTemplate,
} from '../../../../platform/index.js';
import { minecraftFeature } from '../minecraft.feature.js';
import { isSample, type Report } from '../ping/report.js';
import type { Status } from '../server-status.service.js';

/** So that a status, with a guild's own text above it, stays a screenful. */
const NAMES_IN_STATUS = 20;

function playerList(report: Report, limit = Infinity): string {
  const { names, players } = report;
  if (!players) return 'The server does not say who is online.';
  if (players.online === 0) return 'Nobody is online.';
  if (names.length === 0)
    return `${plural(players.online, 'player')} online. The server does not name them.`;

  const lines = names.slice(0, limit).map((name, index) => `${index + 1}. ${escapeText(name)}`);
  if (names.length > limit) lines.push(`…and ${names.length - limit} more`);
  if (isSample(report))
    lines.push(
      '',
      `*Only a sample: the server names ${names.length} of its ${plural(players.online, 'player')}.*`,
    );
  return lines.join('\n');
}

function countOf({ players }: Report): string {
  return players ? `${formatCount(players.online)} of ${formatCount(players.max)}` : 'Hidden';
}

function ownStatusCard(status: Status): Card {
  const title = 'Minecraft server';
  const field = (name: string, value: string) => ({ name, value, inline: true });
  const address = field('Address', `\`${status.address}\``);
  if (!status.report) {
    const state = field('Status', status.isForbidden ? '⛔ Not checked' : '🔴 Offline');
    return {
      tone: 'error',
      title,
      description: escapeText(status.reason),
      fields: [state, address],
    };
  }

  const { report } = status;
  return {
    tone: 'success',
    title,
    description: escapeText(report.motd),
    fields: [
      field('Status', '🟢 Online'),
      address,
      field('Players', countOf(report)),
      ...(report.version ? [field('Version', escapeText(report.version))] : []),
      { name: 'Online now', value: playerList(report, NAMES_IN_STATUS) },
    ],
  };
}

export function statusCard(status: Status, standing: Standing): Card {
  const template = standing.settings(minecraftFeature).status_embed;
  return withTemplate(ownStatusCard(status), template, standing);
}

export function playersCard(status: Status): Card {
  if (!status.report) return ownStatusCard(status);
  return {
    title: `Players online: ${countOf(status.report)}`,
    description: playerList(status.report),
  };
}
