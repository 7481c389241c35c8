import { Injectable } from '@nestjs/common';
import { ChannelType } from 'discord-api-types/v10';
import {
  type Answers,
  channelMention,
  Command,
  defineCommand,
  defineWizard,
  DiscordApplicationService,
  Draws,
  type GuildContext,
  inTransaction,
  type MemberContext,
  type Message,
  type Reply,
  SettingsService,
  success,
  Wizard,
  type WizardFlow,
  WizardsService,
} from '../../../../platform/index.js';
import { voiceQueueFeature } from '../../voice-queue/index.js';
import { TicketCategoriesService } from '../ticket-categories.service.js';
import { ChannelCreationService } from '../channels/channel-creation.service.js';
import { ticketsFeature } from '../tickets.feature.js';
import { supportPanel } from '../ticket-jobs.js';
import { PanelPlacementService } from '../../../core/guilds/index.js';
import { firstPanelView, supportPanelView } from './ticket.views.js';
import { askStep, type Question, reviewStep } from './wizard-steps.js';

const setup = defineCommand({
  name: 'supportsetup',
  description: 'Set up tickets and the voice queue in five steps',
  access: 'admin',
});
const postPanel = defineCommand({
  name: 'postpanel',
  description: 'Post the panel from which members open tickets',
  access: 'admin',
});
const setupWizard = defineWizard({
  name: 'supportsetup',
  title: 'Support set-up',
  access: 'admin',
});

const TEXT = [ChannelType.GuildText, ChannelType.GuildAnnouncement];
const { shape } = ticketsFeature.settings;

const STAFF: Question[] = [{ key: 'staff_role_ids', label: 'Staff roles', kind: 'roles' }];
const CHANNELS: Question[] = [
  {
    key: 'discord_category_id',
    label: 'Discord category',
    kind: 'channel',
    types: [ChannelType.GuildCategory],
  },
  { key: 'panel_channel_id', label: 'Panel channel', kind: 'channel', types: TEXT },
  { key: 'log_channel_id', label: 'Log channel', kind: 'channel', types: TEXT },
  { key: 'transcript_channel_id', label: 'Transcript channel', kind: 'channel', types: TEXT },
];
const RULES: Question[] = [
  { key: 'allow_member_close', label: 'Members may close', kind: 'switch' },
  { key: 'keep_transcripts', label: 'Transcripts', kind: 'switch' },
  { key: 'ask_rating', label: 'Ratings', kind: 'switch' },
  {
    key: 'max_open_per_member',
    label: 'Open tickets for a member',
    kind: 'number',
    max: 2,
    schema: shape.max_open_per_member,
  },
  {
    key: 'inactivity_hours',
    label: 'Hours of silence (0 is never)',
    kind: 'number',
    max: 4,
    schema: shape.inactivity_hours,
  },
];
const VOICE: Question[] = [
  { key: 'enabled', label: 'Voice queue', kind: 'switch' },
  {
    key: 'voice_channel_id',
    label: 'Support voice channel',
    kind: 'channel',
    types: [ChannelType.GuildVoice],
  },
  { key: 'notify_channel_id', label: 'Notice channel', kind: 'channel', types: TEXT },
  {
    key: 'timeout_minutes',
    label: 'Longest wait in minutes',
    kind: 'number',
    max: 4,
    schema: voiceQueueFeature.settings.shape.timeout_minutes,
  },
];

const NO_CONTENT =
  "\n\n⚠️ The bot lacks the Message Content intent, so transcripts will show who wrote and when, but not what. The bot's operator can switch it on.";

function answersTo(questions: readonly Question[], answers: Answers): Answers {
  return Object.fromEntries(questions.map(({ key }) => [key, answers[key]]));
}

@Injectable()
export class SupportSetupCommands {
  constructor(
    private readonly wizards: WizardsService,
    private readonly settings: SettingsService,
    private readonly categories: TicketCategoriesService,
    private readonly channelCreation: ChannelCreationService,
    private readonly placement: PanelPlacementService,
    private readonly application: DiscordApplicationService,
  ) {}

  @Command(setup)
  async begin(ctx: MemberContext): Promise<Reply> {
    await this.channelCreation.assertPossible(ctx);
    return this.wizards.begin(ctx, setupWizard, {
      ...answersTo([...STAFF, ...CHANNELS, ...RULES], ctx.standing.settings(ticketsFeature)),
      ...answersTo(VOICE, ctx.standing.settings(voiceQueueFeature)),
    });
  }

  @Wizard(setupWizard)
  flow(): WizardFlow {
    const caveat = this.application.hasContentIntent ? '' : NO_CONTENT;
    return {
      steps: [
        askStep(
          'Staff',
          'These roles see every ticket and work the voice queue. A category can add its own.',
          STAFF,
        ),
        askStep(
          'Channels',
          'Keep the log and transcript channels private: whoever sees them can read every ticket.',
          CHANNELS,
        ),
        askStep(
          'Rules',
          `After the hours of silence the staff are reminded if they owe an answer. If not, the ticket is warned and closes a day later.${caveat}`,
          RULES,
        ),
        askStep('Voice queue', 'Optional. Members wait in voice until the staff call them.', VOICE),
        reviewStep(`Nothing changes until you confirm.${caveat}`, [
          ...STAFF,
          ...CHANNELS,
          ...RULES,
          ...VOICE,
        ]),
      ],
      finish: async (tx, answers) => {
        await this.settings.update(
          tx,
          ticketsFeature,
          answersTo([...STAFF, ...CHANNELS, ...RULES], answers),
        );
        await this.settings.update(tx, voiceQueueFeature, answersTo([...STAFF, ...VOICE], answers));
        await this.categories.ensureOne(tx);
        return success(
          'Support is set up',
          `Post the panel with \`/postpanel\`, and add categories with \`/addcategory\`.${caveat}`,
        );
      },
    };
  }

  @Command(postPanel)
  async postPanel(ctx: MemberContext): Promise<Reply> {
    const channelId = ctx.standing.settings(ticketsFeature).panel_channel_id ?? ctx.channelId;
    await inTransaction(ctx, async (tx) => {
      await this.categories.ensureOne(tx);
      await this.placement.place(tx, supportPanel, channelId);
    });
    return success(
      'Panel placed',
      `It appears in ${channelMention(channelId)} and keeps itself current. An earlier one is deleted.`,
    );
  }

  @Draws(supportPanel)
  async draw(ctx: GuildContext): Promise<Message> {
    if (await this.categories.areUnused(ctx)) return firstPanelView();
    return supportPanelView(await this.categories.active(ctx));
  }
}
