import { Injectable } from '@nestjs/common';
import {
  type Card,
  Command,
  defineCommand,
  escapeText,
  forbidden,
  hasAccess,
  type MemberContext,
  option,
  type OptionsOf,
  plural,
  type Reply,
  userMention,
} from '../../../platform/index.js';
import { memberOf } from '../../core/guilds/index.js';
import {
  EligibilityService,
  type Obstacle,
  type Prospect,
} from '../../engagement/voltage/index.js';
import type { Finding } from './checks.js';
import { DiagnosisService } from './diagnosis.service.js';

const diagnose = defineCommand({
  name: 'diagnose',
  description: 'Find out why you are not earning, or what keeps the bot from working',
  access: 'member',
  options: { user: option.user('Check this member instead (admins)').optional() },
});

function serverCard(findings: readonly Finding[]): Card {
  if (findings.length === 0)
    return {
      tone: 'success',
      title: 'The server is in order',
      description: 'The bot has its permissions, channels and roles, and no delivery has failed.',
    };
  return {
    tone: 'warning',
    title: `${plural(findings.length, 'thing')} to fix`,
    description: findings
      .map(({ message, fix }) => `⚠️ ${escapeText(message)}\n↳ ${escapeText(fix)}`)
      .join('\n\n'),
  };
}

function verdict(obstacles: readonly Obstacle[], earning: string): string {
  return obstacles.map(({ message }) => `❌ ${escapeText(message)}`).join('\n') || `✅ ${earning}`;
}

function memberCard(
  userId: string,
  { messageVoltage, messageObstacles, voiceObstacles }: Prospect,
): Card {
  return {
    title: 'Earning, here and now',
    description: userMention(userId),
    fields: [
      {
        name: 'Messages',
        value: verdict(
          messageObstacles,
          `The next one in this channel earns ${messageVoltage} ⚡.`,
        ),
      },
      { name: 'Voice', value: verdict(voiceObstacles, 'This time in voice is earning.') },
    ],
  };
}

@Injectable()
export class DiagnosisCommands {
  constructor(
    private readonly diagnosis: DiagnosisService,
    private readonly eligibility: EligibilityService,
  ) {}

  @Command(diagnose)
  async diagnose(ctx: MemberContext, { user }: OptionsOf<typeof diagnose>): Promise<Reply> {
    const isAdmin = hasAccess(ctx.access, 'admin');
    const userId = user ? memberOf(user) : ctx.userId;
    if (userId !== ctx.userId && !isAdmin) throw forbidden('Only admins can check someone else.');

    const own = memberCard(
      userId,
      await this.eligibility.of(ctx, userId, ctx.channelId, (user ?? ctx).roleIds),
    );
    return { embeds: isAdmin && !user ? [own, serverCard(await this.diagnosis.of(ctx))] : [own] };
  }
}
