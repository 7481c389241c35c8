import {
  type Answers,
  button,
  type Feature,
  generalFeature,
  modal,
  row,
  type Standing,
  type WizardStep,
} from '../../../../platform/index.js';
import { rewardsFeature } from '../../../engagement/rewards/index.js';
import { voltageFeature } from '../../../engagement/voltage/index.js';
import { SettingField } from '../setting-field.js';

interface Page {
  readonly title: string;
  readonly intro: string;
  readonly fields: readonly SettingField[];
}

function of<F extends Feature>(
  feature: F,
  ...keys: (keyof F['settings']['shape'] & string)[]
): SettingField[] {
  return keys.map((key) => new SettingField(feature, key));
}

const PAGES: readonly Page[] = [
  {
    title: 'Staff roles',
    intro:
      'Who runs the bot? Anyone with Manage Server already can. Every step is optional, and nothing changes until you confirm the last.',
    fields: of(generalFeature, 'admin_role_ids', 'moderator_role_ids'),
  },
  {
    title: 'Leaderboard channel',
    intro: 'The bot can keep one leaderboard message current for you.',
    fields: of(rewardsFeature, 'leaderboard_channel_id'),
  },
  {
    title: 'Tracked channels',
    intro:
      'Every channel earns voltage unless you pick some. A category includes its channels, and a channel its threads.',
    fields: of(voltageFeature, 'tracked_channel_ids', 'tracked_voice_channel_ids'),
  },
  {
    title: 'Announcement channel',
    intro: "Where should each week's winners be announced?",
    fields: of(rewardsFeature, 'announcement_channel_id'),
  },
  {
    title: 'Voltage roles',
    intro:
      "Place roles go to last week's top three, and High Voltage follows the live top ten. They must be below the bot's role. " +
      'If this server has a tag, High Voltage holders must wear it; `/rewards tagscan` turns that off.',
    fields: of(
      rewardsFeature,
      'first_place_role_id',
      'second_place_role_id',
      'third_place_role_id',
      'high_voltage_role_id',
    ),
  },
  {
    title: 'Multipliers',
    intro: 'What activity is worth. The defaults suit most servers.',
    fields: of(
      voltageFeature,
      'message_voltage',
      'reaction_voltage',
      'voice_minute_voltage',
      'in_voice_multiplier',
      'booster_multiplier',
    ),
  },
  {
    title: 'Weekly rewards',
    intro: 'When a week ends, its top members share a pool of points.',
    fields: [
      ...of(rewardsFeature, 'automatic'),
      ...of(voltageFeature, 'cycle_weekday', 'cycle_time', 'weekly_pool_cap'),
      ...of(generalFeature, 'time_zone'),
    ],
  },
  {
    title: 'Branding',
    intro: "How the bot's messages look.",
    fields: of(generalFeature, 'embed_color', 'embed_footer'),
  },
];

/** A setting's name among the answers. */
function nameOf({ feature, key }: SettingField): string {
  return `${feature.id}.${key}`;
}

/** The fields that were answered. */
export function answered(answers: Answers): { field: SettingField; value: unknown }[] {
  return PAGES.flatMap(({ fields }) => fields).flatMap((field) =>
    nameOf(field) in answers ? [{ field, value: answers[nameOf(field)] }] : [],
  );
}

export function setupSteps(standing: Standing): WizardStep[] {
  const valueOf = (answers: Answers, field: SettingField): unknown =>
    nameOf(field) in answers ? answers[nameOf(field)] : standing.settings(field.feature)[field.key];
  const summary = (answers: Answers, fields: readonly SettingField[]): string =>
    fields.map((field) => `**${field.title}:** ${field.show(valueOf(answers, field))}`).join('\n');

  const stepOf = ({ title, intro, fields }: Page): WizardStep => {
    const typed = fields.filter(({ isPicked }) => !isPicked);
    return {
      title,
      view: (answers, idOf) => ({
        card: { description: `${intro}\n\n${summary(answers, fields)}` },
        rows: [
          ...fields
            .filter(({ isPicked }) => isPicked)
            .map((field) => field.menu(idOf(field.key), valueOf(answers, field))),
          ...(typed.length > 0 ? [row(button(idOf('edit'), 'Edit'))] : []),
        ],
      }),
      take(answers, { control, idOf, values, fields: entered }) {
        if (control === 'edit') {
          const inputs = typed.flatMap((field) =>
            Object.entries(field.inputs(valueOf(answers, field))),
          );
          return { reply: modal(idOf('typed'), title, Object.fromEntries(inputs)) };
        }
        const changed = control === 'typed' ? typed : fields.filter(({ key }) => key === control);
        const read = (field: SettingField): unknown =>
          field.isPicked ? field.readPicked(values) : field.readTyped(entered);
        return {
          answers: Object.fromEntries(changed.map((field) => [nameOf(field), read(field)])),
        };
      },
    };
  };

  const review: WizardStep = {
    title: 'Confirmation',
    view: (answers) => ({
      card: {
        description: 'Confirm to apply all of this.',
        fields: PAGES.map(({ title, fields }) => ({
          name: title,
          value: summary(answers, fields),
        })),
      },
    }),
  };
  return [...PAGES.map(stepOf), review];
}
