import { Button, type ButtonProps } from '@mantine/core';
import { notifications } from '@mantine/notifications';
import { useMutation } from '@tanstack/react-query';
import { Download } from 'lucide-react';
import { messageOf, queryClient } from './api';

export interface ActionOptions<Result> {
  /** What to tell the person when it has worked. */
  done?: string | ((result: Result) => string);
  onDone?: (result: Result) => void;
  /** The caller shows the error, so no notification does. */
  showsError?: boolean;
}

/** A write. Afterwards everything on the page is read again, so no page has to say what changed. */
export function useAction<Result, Input = void>(
  run: (input: Input) => Promise<Result>,
  { done, onDone, showsError }: ActionOptions<Result> = {},
) {
  return useMutation({
    mutationFn: run,
    onSuccess: async (result) => {
      const message = typeof done === 'function' ? done(result) : done;
      if (message) notifications.show({ message, color: 'green', role: 'status' });
      onDone?.(result);
      await queryClient.invalidateQueries();
    },
    onError: (error) => {
      if (!showsError) notifications.show({ message: messageOf(error), color: 'red' });
    },
  });
}

type ActionButtonProps<Result> = ButtonProps &
  ActionOptions<Result> & { run: () => Promise<Result> };

/** A button that acts at once. */
export function ActionButton<Result>({ run, done, onDone, ...button }: ActionButtonProps<Result>) {
  const action = useAction(run, { done, onDone });
  return (
    <Button
      variant="default"
      {...button}
      loading={action.isPending}
      onClick={() => action.mutate()}
    />
  );
}

type DownloadProps = ButtonProps & { file: string; fetch: () => Promise<Blob | object> };

/** Saves what the SDK returns under the name `file`. */
export function DownloadButton({ file, fetch, children = 'Export', ...button }: DownloadProps) {
  async function save() {
    const content = await fetch();
    const blob = content instanceof Blob ? content : new Blob([JSON.stringify(content, null, 2)]);
    const href = URL.createObjectURL(blob);
    Object.assign(document.createElement('a'), { href, download: file }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  }
  return (
    <ActionButton run={save} leftSection={<Download size={15} />} {...button}>
      {children}
    </ActionButton>
  );
}
