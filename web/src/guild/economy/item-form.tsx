import type { ShopItem } from '@galvan/sdk';
import { NumberInput, Switch, Textarea, TextInput } from '@mantine/core';
import {
  api,
  FormButton,
  numberOrNull,
  Pair,
  RolePicker,
  SMALL,
  typed,
  useGuildId,
  WHOLE,
} from '../../kit';

function valuesOf(item?: ShopItem) {
  return {
    name: item?.name ?? '',
    description: item?.description ?? '',
    price: item?.price ?? '',
    stock: typed(item?.stock),
    /** As it was when the form opened. */
    shownStock: typed(item?.stock),
    weekly_limit: typed(item?.weekly_limit),
    granted_role_id: item?.granted_role_id ?? null,
    required_role_id: item?.required_role_id ?? null,
    enabled: item?.enabled ?? true,
  };
}

function save(
  guildId: string,
  { shownStock, ...values }: ReturnType<typeof valuesOf>,
  item?: ShopItem,
) {
  const body = {
    ...values,
    description: values.description || null,
    // Sending an untouched stock would put back what has been sold since.
    stock: values.stock === shownStock ? undefined : numberOrNull(values.stock),
    weekly_limit: numberOrNull(values.weekly_limit),
  };
  return item ? api.updateShopItem(guildId, item.id, body) : api.createShopItem(guildId, body);
}

export function ItemForm({ item }: { item?: ShopItem }) {
  const guildId = useGuildId();
  return (
    <FormButton
      label={item ? 'Edit' : 'New item'}
      title={item ? 'Edit the item' : 'New item'}
      submitLabel="Save"
      size="lg"
      button={item && SMALL}
      initial={valuesOf(item)}
      submit={(values) => save(guildId, values, item)}
      done="Saved"
    >
      {(form) => (
        <>
          <Pair>
            <TextInput label="Name" required maxLength={80} {...form.text('name')} />
            <TextInput label="Price" required inputMode="decimal" {...form.text('price')} />
          </Pair>
          <Textarea label="Description" maxLength={300} {...form.text('description')} />
          <Pair>
            <NumberInput label="Stock" placeholder="No limit" {...WHOLE} {...form.field('stock')} />
            <NumberInput
              label="Weekly limit for a member"
              placeholder="No limit"
              {...WHOLE}
              {...form.field('weekly_limit')}
            />
            <RolePicker label="Gives the role" {...form.field('granted_role_id')} />
            <RolePicker label="Needs the role" {...form.field('required_role_id')} />
          </Pair>
          <Switch label="For sale" {...form.check('enabled')} />
        </>
      )}
    </FormButton>
  );
}
