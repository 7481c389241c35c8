import { GalvanError } from '@galvan/sdk';
import { type ChangeEvent, type ReactNode, type SubmitEvent, useState } from 'react';
import { type ActionOptions, useAction } from './actions';
import { messageOf } from './api';
import { Note } from './layout';

/** The API's complaints, by field. Some refusals name their field only in their text. */
function fieldErrorsOf(error: unknown): { field: string; message: string }[] {
  if (!(error instanceof GalvanError)) return [];
  const [, field, message] = /^([\w.]+): (.*)$/s.exec(error.message) ?? [];
  return error.problem?.errors ?? (field && message ? [{ field, message }] : []);
}

type KeyOf<Values, Value> = {
  [Name in keyof Values & string]: Values[Name] extends Value ? Name : never;
}[keyof Values & string];

export interface Form<Values> {
  readonly values: Values;
  readonly set: (changes: Partial<Values>) => void;
  /** What the API said of a field, or of something inside it. */
  readonly error: (name: string) => string | undefined;
  /** Props for an input that reports its value: a picker, a `Select`, a `NumberInput`. */
  readonly field: <Name extends keyof Values & string>(
    name: Name,
  ) => { value: Values[Name]; onChange: (value: Values[Name]) => void; error?: string };
  /** Props for a `TextInput`, a `Textarea` or a `NativeSelect`. */
  readonly text: (name: KeyOf<Values, string>) => {
    value: string;
    onChange: (event: ChangeEvent<{ value: string }>) => void;
    error?: string;
  };
  /** Props for a `Switch` or a `Checkbox`. */
  readonly check: (name: KeyOf<Values, boolean>) => {
    checked: boolean;
    onChange: (event: ChangeEvent<HTMLInputElement>) => void;
    error?: string;
  };
  /** Call it after the fields: it shows whatever error none of them has shown. */
  readonly rest: () => ReactNode;
  readonly onSubmit: (event: SubmitEvent) => void;
  readonly isPending: boolean;
}

/** Name the values as the request's fields are named, and the API's errors find their inputs. */
export function useForm<Values extends object, Result>(
  initial: Values,
  submit: (values: Values) => Promise<Result>,
  options: ActionOptions<Result> = {},
): Form<Values> {
  const [values, setValues] = useState(initial);
  const action = useAction(submit, { ...options, showsError: true });
  const errors = fieldErrorsOf(action.error);
  const shown = new Set<unknown>();

  const set = (changes: object) => setValues((old) => ({ ...old, ...changes }));
  function error(name: string): string | undefined {
    const found = errors.find(({ field }) => `${field}.`.startsWith(`${name}.`));
    if (!found) return undefined;
    shown.add(found);
    return found.message.charAt(0).toUpperCase() + found.message.slice(1);
  }

  return {
    values,
    set,
    error,
    isPending: action.isPending,
    field: (name) => ({
      value: values[name],
      onChange: (value) => set({ [name]: value }),
      error: error(name),
    }),
    text: (name) => ({
      value: String(values[name]),
      onChange: ({ currentTarget }) => set({ [name]: currentTarget.value }),
      error: error(name),
    }),
    check: (name) => ({
      checked: Boolean(values[name]),
      onChange: ({ currentTarget }) => set({ [name]: currentTarget.checked }),
      error: error(name),
    }),
    rest: () =>
      action.error &&
      (errors.length === 0 || shown.size < errors.length) && (
        <Note tone="bad">{messageOf(action.error)}</Note>
      ),
    onSubmit: (event) => {
      event.preventDefault();
      // React passes a dialog's submit on to the form that holds its button.
      event.stopPropagation();
      if (!action.isPending) action.mutate(values);
    },
  };
}
