import {
  type APIButtonComponent,
  type APIChannelSelectComponent,
  type APIComponentInMessageActionRow,
  type APIRoleSelectComponent,
  type APISelectMenuOption,
  type APIStringSelectComponent,
  type APIUserSelectComponent,
  ButtonStyle,
  type ChannelType,
  ComponentType,
  SelectMenuDefaultValueType,
} from 'discord-api-types/v10';
import { truncate } from '../../values/text.js';
import type { Row } from './message.js';

// discord.js's builders throw on a label that is too long. These cut it, since people choose them.

export const MAX_CHOICES = 25;

const STYLES = {
  primary: ButtonStyle.Primary,
  secondary: ButtonStyle.Secondary,
  success: ButtonStyle.Success,
  danger: ButtonStyle.Danger,
} as const;

export function row(...components: APIComponentInMessageActionRow[]): Row {
  return { type: ComponentType.ActionRow, components };
}

export function button(
  customId: string,
  label: string,
  {
    style = 'secondary',
    disabled = false,
  }: { style?: keyof typeof STYLES; disabled?: boolean } = {},
): APIButtonComponent {
  return {
    type: ComponentType.Button,
    custom_id: customId,
    label: truncate(label, 80),
    style: STYLES[style],
    disabled,
  };
}

export function linkButton(url: string, label: string): APIButtonComponent {
  return { type: ComponentType.Button, style: ButtonStyle.Link, url, label: truncate(label, 80) };
}

interface Picking {
  readonly placeholder: string;
  readonly min?: number;
  readonly max?: number;
  readonly selected?: readonly string[];
}

function picker(customId: string, { placeholder, min = 1, max = 1 }: Picking) {
  return {
    custom_id: customId,
    placeholder: truncate(placeholder, 150),
    min_values: min,
    max_values: Math.min(max, MAX_CHOICES),
  };
}

function defaults<Type extends SelectMenuDefaultValueType>(
  type: Type,
  { selected = [], max = 1 }: Picking,
) {
  return selected.slice(0, Math.min(max, MAX_CHOICES)).map((id) => ({ id, type }));
}

/** Shows the first 25 options. Page a longer list. */
export function select(
  customId: string,
  options: readonly APISelectMenuOption[],
  picking: Picking,
): APIStringSelectComponent {
  const shown = options.slice(0, MAX_CHOICES).map((option) => ({
    ...option,
    label: truncate(option.label, 100),
    description: option.description ? truncate(option.description, 100) : undefined,
    default: picking.selected?.includes(option.value),
  }));
  const max = Math.min(picking.max ?? 1, shown.length);
  return {
    type: ComponentType.StringSelect,
    ...picker(customId, { ...picking, max }),
    options: shown,
  };
}

export function roleSelect(customId: string, picking: Picking): APIRoleSelectComponent {
  return {
    type: ComponentType.RoleSelect,
    ...picker(customId, picking),
    default_values: defaults(SelectMenuDefaultValueType.Role, picking),
  };
}

export function userSelect(customId: string, picking: Picking): APIUserSelectComponent {
  return {
    type: ComponentType.UserSelect,
    ...picker(customId, picking),
    default_values: defaults(SelectMenuDefaultValueType.User, picking),
  };
}

export function channelSelect(
  customId: string,
  picking: Picking,
  types?: readonly ChannelType[],
): APIChannelSelectComponent {
  return {
    type: ComponentType.ChannelSelect,
    ...picker(customId, picking),
    channel_types: types && [...types],
    default_values: defaults(SelectMenuDefaultValueType.Channel, picking),
  };
}
