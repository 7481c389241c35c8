import { Injectable } from '@nestjs/common';
import { z } from 'zod';
import {
  card,
  Command,
  defineCommand,
  defineForm,
  escapeText,
  type FieldsOf,
  type MemberContext,
  mentionedUserId,
  type Message,
  MessengerService,
  needToPost,
  ObstaclesService,
  option,
  type OptionsOf,
  type Reply,
  Submitted,
  success,
  typedList,
  userMention,
} from '../../../../platform/index.js';
import {
  draw,
  drawTeams,
  entrySchema,
  evenly,
  listSchema,
  MAX_COUNT,
  nameSchema,
  readWeighted,
} from '../draws.js';

const MAX_TYPED = 4000;
const COUNT = { min: 1, max: MAX_COUNT };

const names = typedList(MAX_TYPED).pipe(listSchema(nameSchema));
const weightedNames = typedList(MAX_TYPED)
  .transform((entries) => entries.map(readWeighted))
  .pipe(listSchema(entrySchema));

const list = option.parsed('Names, with commas or spaces between them', names, MAX_TYPED);
const picking = {
  count: option.integer('How many to pick, if not one', COUNT).optional(),
  allow_duplicates: option.boolean('Whether a name can come up again').optional(),
};

const pick = defineCommand({
  name: 'random pick',
  description: 'Pick from a list at random',
  access: 'member',
  audience: 'public',
  options: { list, ...picking },
});
const teams = defineCommand({
  name: 'random teams',
  description: 'Split a list into random teams',
  access: 'member',
  audience: 'public',
  aliases: ['teams'],
  options: {
    list,
    team_size: option.integer('How many in a team', COUNT),
    num_teams: option.integer('How many teams, if not as many as fit', COUNT).optional(),
  },
});
const weighted = defineCommand({
  name: 'random weighted',
  description: 'Pick from a list in which some have better chances',
  access: 'member',
  audience: 'public',
  aliases: ['weighted'],
  options: { list: option.parsed('Such as Alice:3, Bob:1', weightedNames, MAX_TYPED), ...picking },
});
const form = defineCommand({
  name: 'random form',
  description: 'Pick at random from a list that you fill into a form',
  access: 'member',
  aliases: ['random-modal'],
});

const COUNT_ERROR = `must be a whole number from 1 to ${MAX_COUNT}`;

const pickForm = defineForm({
  name: 'random.form',
  title: 'Pick at random',
  access: 'member',
  args: {},
  fields: {
    list: {
      label: 'Names',
      description: 'One on each line, or with commas or spaces between them.',
      max: MAX_TYPED,
      multiline: true,
      schema: names,
    },
    count: {
      label: 'How many',
      max: 3,
      optional: true,
      schema: z.coerce
        .number(COUNT_ERROR)
        .int(COUNT_ERROR)
        .min(1, COUNT_ERROR)
        .max(MAX_COUNT, COUNT_ERROR)
        .default(1),
    },
    duplicates: {
      label: 'Allow duplicates',
      description: 'Yes or no.',
      max: 3,
      optional: true,
      schema: z.stringbool('must be yes or no').default(false),
    },
  },
});

function shown(name: string): string {
  const userId = mentionedUserId(name);
  return userId ? userMention(userId) : escapeText(name);
}

function picksView(picks: readonly string[], from: number): Message {
  const lines = picks.map(
    (name, at) => `${picks.length > 1 ? `\`${at + 1}\` ` : ''}**${shown(name)}**`,
  );
  return card({ title: `🎲 Picked ${picks.length} of ${from}`, description: lines.join('\n') });
}

@Injectable()
export class RandomCommands {
  constructor(
    private readonly messenger: MessengerService,
    private readonly obstacles: ObstaclesService,
  ) {}

  @Command(pick)
  pick(
    _ctx: MemberContext,
    { list, count = 1, allow_duplicates: again }: OptionsOf<typeof pick>,
  ): Reply {
    return picksView(draw(evenly(list), count, again), list.length);
  }

  @Command(weighted)
  weighted(
    _ctx: MemberContext,
    { list, count = 1, allow_duplicates: again }: OptionsOf<typeof weighted>,
  ): Reply {
    return picksView(draw(list, count, again), list.length);
  }

  @Command(teams)
  teams(_ctx: MemberContext, options: OptionsOf<typeof teams>): Reply {
    const { teams, leftOver } = drawTeams(options.list, options.team_size, options.num_teams);
    const lines = teams.map((team, at) => `**Team ${at + 1}:** ${team.map(shown).join(', ')}`);
    if (leftOver.length > 0) lines.push(`**Left over:** ${leftOver.map(shown).join(', ')}`);
    return card({ title: '🎲 Teams', description: lines.join('\n') });
  }

  @Command(form)
  form(): Reply {
    return pickForm.open({});
  }

  /** The answer to a form is private, and a draw is only believed if everyone sees it. */
  @Submitted(pickForm)
  async submitted(
    ctx: MemberContext,
    _args: object,
    { list, count, duplicates }: FieldsOf<typeof pickForm>,
  ): Promise<Reply> {
    const result = {
      ...picksView(draw(evenly(list), count, duplicates), list.length),
      content: `Drawn for ${userMention(ctx.userId)}`,
    };
    if (await this.obstacles.find(ctx, needToPost(ctx.channelId))) return result;
    await this.messenger.post(ctx, ctx.channelId, result, { isAwaited: true });
    return success('Drawn', 'The result goes to this channel.');
  }
}
