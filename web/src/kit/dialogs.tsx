import { Box, Button, type ButtonProps, Group, Modal, Stack } from '@mantine/core';
import { useDisclosure } from '@mantine/hooks';
import { type ReactNode, useState } from 'react';
import type { ActionOptions } from './actions';
import { type Form, useForm } from './form';

interface FormProps<Values, Result> extends ActionOptions<Result> {
  initial: Values;
  submit: (values: Values) => Promise<Result>;
  submitLabel: string;
  danger?: boolean;
  /** Shown in place of the form once it has worked, as for a key that is shown only once. */
  receipt?: (result: Result) => ReactNode;
  children: (form: Form<Values>) => ReactNode;
}

interface DialogProps<Values, Result> extends FormProps<Values, Result> {
  title: string;
  size?: 'md' | 'lg' | 'xl';
}

function Content<Values extends object, Result>({
  close,
  ...props
}: FormProps<Values, Result> & { close: () => void }) {
  const [receipt, setReceipt] = useState<ReactNode>();
  const form = useForm(props.initial, props.submit, {
    done: props.done,
    onDone: (result) => {
      if (props.receipt) setReceipt(props.receipt(result));
      else close();
      props.onDone?.(result);
    },
  });

  if (receipt) {
    return (
      <Stack>
        {receipt}
        <Button ml="auto" onClick={close}>
          Done
        </Button>
      </Stack>
    );
  }
  return (
    <form onSubmit={form.onSubmit}>
      <Stack>
        {props.children(form)}
        {form.rest()}
        <Group justify="flex-end" gap="xs" mt="xs">
          <Button variant="default" onClick={close}>
            Cancel
          </Button>
          <Button type="submit" color={props.danger ? 'red' : undefined} loading={form.isPending}>
            {props.submitLabel}
          </Button>
        </Group>
      </Stack>
    </form>
  );
}

/** A form in a dialog. It starts afresh at each opening, and shows the API's errors by field. */
export function FormDialog<Values extends object, Result>({
  title,
  size,
  opened,
  onClose,
  ...form
}: DialogProps<Values, Result> & { opened: boolean; onClose: () => void }) {
  return (
    <Modal title={title} size={size} opened={opened} onClose={onClose} closeOnClickOutside={false}>
      <Content {...form} close={onClose} />
    </Modal>
  );
}

interface Trigger {
  label: string;
  button?: ButtonProps;
}

/** A button that opens a `FormDialog`. The dialog's title and button default to its label. */
export function FormButton<Values extends object, Result>({
  label,
  button,
  ...dialog
}: Trigger &
  Omit<DialogProps<Values, Result>, 'title' | 'submitLabel'> & {
    title?: string;
    submitLabel?: string;
  }) {
  const [opened, { open, close }] = useDisclosure();
  return (
    <>
      <Button {...button} onClick={open}>
        {label}
      </Button>
      <FormDialog title={label} submitLabel={label} {...dialog} opened={opened} onClose={close} />
    </>
  );
}

interface ConfirmProps<Result> extends Trigger, ActionOptions<Result> {
  /** The question, such as "Revoke this key?". */
  title: string;
  run: () => Promise<Result>;
  danger?: boolean;
  receipt?: (result: Result) => ReactNode;
  /** What will happen. */
  children: ReactNode;
}

/** A button that asks before it acts. */
export function ConfirmButton<Result>({ run, button, children, ...rest }: ConfirmProps<Result>) {
  return (
    <FormButton {...rest} button={{ variant: 'default', ...button }} initial={{}} submit={run}>
      {() => <Box fz="sm">{children}</Box>}
    </FormButton>
  );
}

/** For a button inside a table's row. */
export const SMALL: ButtonProps = { size: 'compact-sm', variant: 'default', fw: 500 };
