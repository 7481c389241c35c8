import { ActionIcon, Button, Combobox, Group, Text, TextInput, useCombobox } from '@mantine/core';
import { SendHorizontal } from 'lucide-react';
import { type SubmitEvent, useRef, useState } from 'react';
import { type CommandView, useCommands, useTable } from './client';
import { CommandForm } from './command-form';

const TO_TRY = ['/setup', '/voltage leaderboard', '/rank', '/points balance', '/help'];

function matching(commands: readonly CommandView[], typed: string): CommandView[] {
  const wanted = typed.trim().toLowerCase();
  if (!wanted.startsWith('/')) return [];
  const rank = ({ line }: CommandView) =>
    Number(line !== wanted) + Number(!line.startsWith(wanted));
  return commands
    .filter(({ line }) => line.includes(wanted.slice(1)))
    .sort((a, b) => rank(a) - rank(b) || a.line.localeCompare(b.line));
}

export function Composer() {
  const { act } = useTable();
  const commands = useCommands();
  const combobox = useCombobox();
  const input = useRef<HTMLInputElement>(null);
  const [text, setText] = useState('');
  const [chosen, setChosen] = useState<CommandView>();
  const matches = matching(commands, text);

  function choose(line: string) {
    const command = commands.find((known) => known.line === line);
    combobox.closeDropdown();
    setText('');
    if (command?.options.length) setChosen(command);
    else void act({ type: 'run', line, options: {} });
  }

  function submit(event: SubmitEvent) {
    event.preventDefault();
    if (matches[0]) choose(matches[0].line);
    else if (text.trim()) {
      setText('');
      void act({ type: 'say', content: text });
    }
  }

  function closeForm() {
    setChosen(undefined);
    input.current?.focus();
  }

  return (
    <div className="pg-composer">
      {chosen ? (
        <CommandForm key={chosen.line} command={chosen} onClose={closeForm} />
      ) : (
        <Group gap={6} wrap="nowrap" className="pg-hints">
          {TO_TRY.map((line) => (
            <Button
              key={line}
              size="compact-xs"
              variant="default"
              fw={500}
              flex="none"
              onClick={() => void act({ type: 'run', line, options: {} })}
            >
              {line}
            </Button>
          ))}
        </Group>
      )}
      <form onSubmit={submit}>
        <Combobox store={combobox} position="top-start" onOptionSubmit={choose}>
          <Combobox.Target withExpandedAttribute>
            <TextInput
              ref={input}
              size="md"
              aria-label="Message"
              placeholder="Write, or type / for commands"
              autoComplete="off"
              maxLength={2000}
              value={text}
              onBlur={() => combobox.closeDropdown()}
              onChange={({ currentTarget: { value } }) => {
                setText(value);
                combobox.resetSelectedOption();
                if (matching(commands, value).length > 0) combobox.openDropdown();
                else combobox.closeDropdown();
              }}
              rightSection={
                <ActionIcon type="submit" variant="subtle" color="gray" aria-label="Send">
                  <SendHorizontal size={18} />
                </ActionIcon>
              }
            />
          </Combobox.Target>
          <Combobox.Dropdown>
            <Combobox.Options aria-label="Commands" mah={300} style={{ overflowY: 'auto' }}>
              {matches.map(({ line, description }) => (
                <Combobox.Option key={line} value={line}>
                  <Text size="sm" fw={600}>
                    {line}
                  </Text>
                  <Text size="xs">{description}</Text>
                </Combobox.Option>
              ))}
            </Combobox.Options>
          </Combobox.Dropdown>
        </Combobox>
      </form>
    </div>
  );
}
