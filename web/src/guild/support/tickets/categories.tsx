import type { TicketCategory } from '@galvan/sdk';
import { NumberInput, Switch, Textarea, TextInput } from '@mantine/core';
import {
  api,
  ConfirmButton,
  Dim,
  FormButton,
  PagedTable,
  Pair,
  RolesPicker,
  RowActions,
  Section,
  SMALL,
  typed,
  useGuildId,
  WHOLE,
} from '../../../kit';

function CategoryForm({ category }: { category?: TicketCategory }) {
  const guildId = useGuildId();
  const initial = {
    name: category?.name ?? '',
    emoji: category?.emoji ?? '',
    description: category?.description ?? '',
    welcome_message: category?.welcome_message ?? '',
    staff_role_ids: category?.staff_role_ids ?? [],
    requires_topic: category?.requires_topic ?? false,
    max_open_per_member: typed(category?.max_open_per_member ?? 1),
  };
  function save(values: typeof initial) {
    const body = {
      ...values,
      emoji: values.emoji || null,
      description: values.description || null,
      welcome_message: values.welcome_message || null,
      max_open_per_member: Number(values.max_open_per_member),
    };
    return category
      ? api.updateTicketCategory(guildId, category.id, body)
      : api.createTicketCategory(guildId, body);
  }
  return (
    <FormButton
      label={category ? 'Edit' : 'New category'}
      title={category ? 'Edit the category' : 'New category'}
      submitLabel="Save"
      size="lg"
      button={category ? SMALL : { variant: 'default' }}
      initial={initial}
      submit={save}
      done="Saved"
    >
      {(form) => (
        <>
          <Pair>
            <TextInput label="Name" required maxLength={50} {...form.text('name')} />
            <TextInput label="Emoji" maxLength={32} {...form.text('emoji')} />
          </Pair>
          <TextInput label="Description" maxLength={100} {...form.text('description')} />
          <Textarea
            label="Welcome message"
            maxLength={1000}
            rows={3}
            {...form.text('welcome_message')}
          />
          <Pair>
            <RolesPicker label="Its own staff roles" {...form.field('staff_role_ids')} />
            <NumberInput
              label="Open tickets for a member"
              required
              min={1}
              max={25}
              {...WHOLE}
              {...form.field('max_open_per_member')}
            />
          </Pair>
          <Switch label="Ask for a topic" {...form.check('requires_topic')} />
        </>
      )}
    </FormButton>
  );
}

export function Categories() {
  const guildId = useGuildId();
  return (
    <Section
      title="Categories"
      description="Each is a button on the panel."
      actions={<CategoryForm />}
    >
      <PagedTable
        label="Categories"
        queryKey={[guildId]}
        fetch={(page) => api.listTicketCategories(guildId, page)}
        empty="No categories yet, so no ticket can be opened"
        columns={[
          { header: 'Name', cell: ({ emoji, name }) => `${emoji ?? ''} ${name}` },
          { header: 'Description', wideOnly: true, cell: ({ description }) => description },
          {
            header: 'Topic',
            wideOnly: true,
            cell: ({ requires_topic }) => (requires_topic ? 'Asked' : <Dim>Not asked</Dim>),
          },
          {
            cell: (category) => (
              <RowActions>
                <CategoryForm category={category} />
                <ConfirmButton
                  label="Delete"
                  title="Delete this category?"
                  danger
                  button={SMALL}
                  run={() => api.archiveTicketCategory(guildId, category.id)}
                >
                  It leaves the panel. Its tickets stay.
                </ConfirmButton>
              </RowActions>
            ),
          },
        ]}
      />
    </Section>
  );
}
