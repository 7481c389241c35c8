import { Button, CloseButton, Group, SimpleGrid, Stack, Text } from '@mantine/core';
import { type SubmitEvent, useState } from 'react';
import { type CommandView, type OptionValue, useTable } from './client';
import { OptionInput } from './option-input';

/** With nothing required, Enter runs the command as it is. */
function focusFirst(form: HTMLFormElement | null): void {
  form?.querySelector<HTMLElement>('[required], [type=submit]')?.focus();
}

/** A command's options, to fill in before it is run. */
export function CommandForm({ command, onClose }: { command: CommandView; onClose: () => void }) {
  const { act } = useTable();
  const { line, description } = command;
  const [values, setValues] = useState<Record<string, OptionValue | undefined>>({});
  const [isRunning, setRunning] = useState(false);

  async function run(event: SubmitEvent) {
    event.preventDefault();
    const given = Object.entries(values).filter(
      (entry): entry is [string, OptionValue] => entry[1] !== undefined && entry[1] !== '',
    );
    setRunning(true);
    const hasRun = await act({ type: 'run', line, options: Object.fromEntries(given) });
    setRunning(false);
    if (hasRun) onClose();
  }

  return (
    <form
      ref={focusFirst}
      className="panel pg-command"
      aria-label={line}
      onSubmit={(event) => void run(event)}
      onKeyDown={({ key }) => key === 'Escape' && onClose()}
    >
      <Stack gap="xs">
        <Group gap="xs" wrap="nowrap">
          <Text size="sm" flex={1} miw={0} truncate>
            <b>{line}</b> {description}
          </Text>
          <CloseButton aria-label="Cancel" onClick={onClose} />
        </Group>
        <SimpleGrid cols={{ base: 1, xs: 2, md: 3 }} spacing="xs">
          {command.options.map((option) => (
            <OptionInput
              key={option.name}
              line={line}
              option={option}
              onChange={(value) => setValues((old) => ({ ...old, [option.name]: value }))}
            />
          ))}
        </SimpleGrid>
        <Button type="submit" size="xs" ml="auto" loading={isRunning}>
          Run
        </Button>
      </Stack>
    </form>
  );
}
