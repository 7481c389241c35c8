import { SegmentedControl } from '@mantine/core';

interface Props<Value extends string> {
  label: string;
  /** Each value with its label. */
  options: Record<Value, string>;
  value: NoInfer<Value>;
  onChange: (value: NoInfer<Value>) => void;
}

/** One of a few, side by side. */
export function Choice<Value extends string>({ label, options, value, onChange }: Props<Value>) {
  const isOption = (given: string): given is Value => given in options;
  return (
    <SegmentedControl
      aria-label={label}
      size="xs"
      w="fit-content"
      data={Object.entries<string>(options).map(([key, text]) => ({ value: key, label: text }))}
      value={value}
      onChange={(given) => isOption(given) && onChange(given)}
    />
  );
}
