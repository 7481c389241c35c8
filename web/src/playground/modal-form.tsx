import { Button, Group, Modal, Stack, Textarea, TextInput } from '@mantine/core';
import { type SubmitEvent, useState } from 'react';
import { type ModalView, useTable } from './client';

/** A modal that the bot opened. */
export function ModalForm({ modal, onClose }: { modal: ModalView; onClose: () => void }) {
  const { act } = useTable();
  const [values, setValues] = useState<Record<string, string>>({});

  function submit(event: SubmitEvent) {
    event.preventDefault();
    void act({ type: 'submit', modalId: modal.id, values });
  }

  return (
    <Modal opened title={modal.title} onClose={onClose} closeOnClickOutside={false}>
      <form onSubmit={submit}>
        <Stack>
          {modal.fields.map(({ id, isLong, value, ...field }, index) => {
            const props = {
              ...field,
              'data-autofocus': index === 0 || undefined,
              value: values[id] ?? value,
              onChange: ({ currentTarget }: { currentTarget: { value: string } }) =>
                setValues({ ...values, [id]: currentTarget.value }),
            };
            return isLong ? (
              <Textarea key={id} rows={4} {...props} />
            ) : (
              <TextInput key={id} {...props} />
            );
          })}
          <Group justify="flex-end" gap="xs">
            <Button variant="default" onClick={onClose}>
              Cancel
            </Button>
            <Button type="submit">Submit</Button>
          </Group>
        </Stack>
      </form>
    </Modal>
  );
}
