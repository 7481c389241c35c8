import {
  button,
  card,
  type Feature,
  includesTier,
  MAX_CHOICES,
  type Message,
  row,
  type Row,
  select,
  type Standing,
  tierName,
} from '../../../../platform/index.js';
import { SettingField } from '../setting-field.js';

type Option = Parameters<typeof select>[1][number];

/** As many menus as the options need. */
function menus(
  options: readonly Option[],
  idOf: (part: number) => string,
  placeholder: string,
): Row[] {
  const parts = Map.groupBy(options, (_option, index) => Math.floor(index / MAX_CHOICES));
  return [...parts].map(([part, some]) =>
    row(select(idOf(part), some, { placeholder: part === 0 ? placeholder : 'More' })),
  );
}

function stateOf(feature: Feature, standing: Standing): string {
  if (!includesTier(standing.tier, feature.tier)) return `🔒 needs ${tierName(feature.tier)}`;
  return standing.isSwitchedOn(feature) ? '🟢 on' : '⚪ off';
}

export function modulesPage(
  features: readonly Feature[],
  standing: Standing,
  idOf: (part: number) => string,
): Message {
  const lines = features.map(
    (feature) => `**${feature.title}** · ${stateOf(feature, standing)}\n${feature.description}`,
  );
  const options = features.map(({ id, title, description }) => ({
    label: title,
    value: id,
    description,
  }));
  return card(
    { title: 'Settings', description: lines.join('\n') },
    ...menus(options, idOf, 'Pick a module'),
  );
}

export function modulePage(
  feature: Feature,
  values: Record<string, unknown>,
  ids: { pick: (part: number) => string; back: string },
  saved?: SettingField,
): Message {
  const fields = SettingField.allOf(feature);
  const lines = fields.map((field) => `**${field.title}:** ${field.show(values[field.key])}`);
  const options = fields.map(({ key, title, description }) => ({
    label: title,
    value: key,
    description,
  }));
  return card(
    {
      title: `Settings: ${feature.title}`,
      description: [feature.description, '', ...lines].join('\n'),
      footer: saved && { text: `Saved: ${saved.title}` },
    },
    ...menus(options, ids.pick, 'Pick a setting to change'),
    row(button(ids.back, 'All modules')),
  );
}

export function fieldPage(
  field: SettingField,
  value: unknown,
  ids: { save: string; back: string },
): Message {
  const isLong = Array.isArray(value) && value.length > MAX_CHOICES;
  const caution = isLong
    ? `\nThe menu holds ${MAX_CHOICES}, and replaces the whole list. Use the API to keep more.`
    : '';
  return card(
    {
      title: field.title,
      description: `${field.description}\n\n**Now:** ${field.show(value)}${caution}`,
    },
    field.menu(ids.save, value),
    row(button(ids.back, 'Back')),
  );
}
