import { ComponentType as Type } from 'discord-api-types/v10';
import { z } from 'zod';
import { customId, isDistinct } from './message.js';

const textInput = z
  .strictObject({
    type: z.literal(Type.TextInput),
    custom_id: customId,
    style: z.literal([1, 2]),
    min_length: z.int().min(0).max(4000).optional(),
    max_length: z.int().min(1).max(4000).default(4000),
    required: z.boolean().default(true),
    value: z.string().optional(),
    placeholder: z.string().max(100).optional(),
  })
  .refine(
    ({ value = '', max_length: max }) => value.length <= max,
    'the value is longer than max_length',
  );

const label = z.strictObject({
  type: z.literal(Type.Label),
  label: z.string().min(1).max(45),
  description: z.string().min(1).max(100).optional(),
  component: textInput,
});

export const modalBody = z
  .strictObject({
    custom_id: customId,
    title: z.string().min(1).max(45),
    components: z.array(label).min(1).max(5),
  })
  .refine(
    ({ components }) => isDistinct(components.map(({ component }) => component.custom_id)),
    'a custom_id is used twice',
  );

export type ModalBody = z.infer<typeof modalBody>;
