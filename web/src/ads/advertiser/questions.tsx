import type { Campaign } from '@galvan/sdk';
import { Button, Checkbox, Group, Input, Stack, TagsInput, TextInput } from '@mantine/core';
import { Choice, SMALL, useApi } from '../../kit';

type Question = Campaign['questions'][number];

const TYPES = { single_choice: 'One choice', multiple_choice: 'Several', text: 'Text' };
const BLANK: Question = { prompt: '', type: 'single_choice', options: [], required: true };

interface Props {
  value: Question[];
  onChange: (questions: Question[]) => void;
  error?: string;
}

export function Questions({ value: questions, onChange, error }: Props) {
  const maxQuestions = useApi('getAdVocabulary').data?.max_questions ?? Infinity;
  return (
    <Stack gap="xs">
      {questions.map((question, index) => {
        const set = (changes: Partial<Question>) =>
          onChange(questions.with(index, { ...question, ...changes }));
        return (
          <Stack key={index} className="panel" p="sm" gap="xs">
            <TextInput
              label={`Question ${index + 1}`}
              required
              maxLength={300}
              value={question.prompt}
              onChange={(event) => set({ prompt: event.currentTarget.value })}
            />
            <Choice
              label="Kind of answer"
              options={TYPES}
              value={question.type}
              onChange={(type) => set({ type, ...(type === 'text' && { options: [] }) })}
            />
            {question.type !== 'text' && (
              <TagsInput
                label="Options"
                description="Press Enter after each."
                maxTags={10}
                splitChars={[]}
                value={question.options}
                onChange={(options) => set({ options })}
              />
            )}
            <Group justify="space-between">
              <Checkbox
                label="Needs an answer"
                checked={question.required}
                onChange={(event) => set({ required: event.currentTarget.checked })}
              />
              <Button {...SMALL} onClick={() => onChange(questions.toSpliced(index, 1))}>
                Remove
              </Button>
            </Group>
          </Stack>
        );
      })}
      {error && <Input.Error>{error}</Input.Error>}
      <Button
        {...SMALL}
        w="fit-content"
        disabled={questions.length >= maxQuestions}
        onClick={() => onChange([...questions, BLANK])}
      >
        Add a question
      </Button>
    </Stack>
  );
}
