import { ComponentType as Type } from 'discord-api-types/v10';
import type { SimMessage } from '../message.js';
import { type Input, plainValue, type Resolver } from './command-data.js';
import type { SimModal } from './exchange.js';

/** A button is named by its label or its custom id. */
export function pressData(message: SimMessage, label: string | RegExp): object {
  const button = message.controls
    .filter((control) => 'style' in control)
    .find((control) =>
      typeof label === 'string'
        ? [control.label, control.custom_id].includes(label)
        : label.test(control.label ?? ''),
    );
  if (!button?.custom_id)
    throw new Error(
      `There is no button ${String(label)}, only: ${message.buttons.join(', ')}.\n${message.text}`,
    );
  if (button.disabled) throw new Error(`The button ${String(label)} is disabled.`);
  return { component_type: Type.Button, custom_id: button.custom_id };
}

/** Without a placeholder, the message's first menu. An option is named by its label or its value. */
export function pickData(
  message: SimMessage,
  inputs: readonly Input[],
  resolver: Resolver,
  placeholder?: string,
): object {
  const menu = message.controls
    .filter((control) => 'max_values' in control)
    .find(
      (control) =>
        placeholder === undefined ||
        control.custom_id === placeholder ||
        control.placeholder?.includes(placeholder),
    );
  if (!menu || menu.disabled)
    throw new Error(`There is no such menu to pick from.\n${message.text}`);
  if (inputs.length < menu.min_values || inputs.length > menu.max_values) {
    throw new Error(`The menu takes ${menu.min_values} to ${menu.max_values} picks.`);
  }

  const values = inputs.map((input) => {
    const picked = String(plainValue(input));
    if (menu.type === Type.RoleSelect) resolver.role(picked);
    else if (menu.type === Type.ChannelSelect) resolver.channel(picked, menu.channel_types);
    else if (menu.type !== Type.StringSelect) resolver.user(picked);
    if (!menu.options) return picked;

    const option = menu.options.find(({ label, value }) => label === picked || value === picked);
    if (!option)
      throw new Error(
        `The menu has no ${picked}, only: ${menu.options.map(({ label }) => label).join(', ')}.`,
      );
    return option.value;
  });
  return {
    component_type: menu.type,
    custom_id: menu.custom_id,
    values,
    resolved: resolver.resolved,
  };
}

/** A field is named by its label or its custom id. One that is left out keeps what it shows. */
export function submitData({ body }: SimModal, typed: Record<string, string>): object {
  const names = body.components.flatMap(({ label, component }) => [label, component.custom_id]);
  const stray = Object.keys(typed).find((name) => !names.includes(name));
  if (stray) throw new Error(`The modal has no field ${stray}, only: ${names.join(', ')}.`);

  const components = body.components.map(({ label, component }) => {
    const value = typed[label] ?? typed[component.custom_id] ?? component.value ?? '';
    if ((component.required && !value) || value.length > component.max_length)
      throw new Error(`Discord does not accept this ${label}.`);
    return {
      type: Type.Label,
      component: { type: Type.TextInput, custom_id: component.custom_id, value },
    };
  });
  return { custom_id: body.custom_id, components };
}
