import type { Voucher, VoucherRestock } from '@galvan/sdk';
import { Group, NumberInput, Switch, Text, Textarea, TextInput } from '@mantine/core';
import {
  api,
  DownloadButton,
  FormButton,
  numberOrNull,
  Pair,
  plural,
  typed,
  useGuildId,
  WHOLE,
} from '../../kit';

export function VoucherForm({ voucher }: { voucher?: Voucher }) {
  const guildId = useGuildId();
  return (
    <FormButton
      label={voucher ? 'Edit' : 'New voucher'}
      title={voucher ? 'Edit the voucher' : 'New voucher'}
      submitLabel="Save"
      button={voucher && { variant: 'default' }}
      initial={{
        denomination: voucher?.denomination ?? '',
        name: voucher?.name ?? '',
        description: voucher?.description ?? '',
        price: voucher?.price ?? '',
        weekly_limit: typed(voucher?.weekly_limit),
        enabled: voucher?.enabled ?? true,
      }}
      submit={({ denomination, description, price, weekly_limit, ...rest }) => {
        const terms = {
          ...rest,
          description: description || null,
          price: price || null,
          weekly_limit: numberOrNull(weekly_limit),
        };
        return voucher
          ? api.updateVoucher(guildId, voucher.id, terms)
          : api.createVoucher(guildId, { ...terms, denomination });
      }}
      done="Saved"
    >
      {(form) => (
        <>
          <TextInput label="Name" required maxLength={80} {...form.text('name')} />
          <Pair>
            <TextInput
              label="Face value"
              required
              disabled={Boolean(voucher)}
              inputMode="decimal"
              {...form.text('denomination')}
            />
            <TextInput
              label="Price in points"
              placeholder="Not for sale"
              inputMode="decimal"
              {...form.text('price')}
            />
          </Pair>
          <Textarea label="Description" maxLength={300} {...form.text('description')} />
          <NumberInput
            label="Weekly limit for a member"
            placeholder="No limit"
            {...WHOLE}
            {...form.field('weekly_limit')}
          />
          <Switch label="For sale" {...form.check('enabled')} />
        </>
      )}
    </FormButton>
  );
}

function CodeFile({ title, file, codes }: { title: string; file: string; codes: string[] }) {
  return (
    <Group justify="space-between">
      <Text size="sm">{title}</Text>
      <DownloadButton
        file={file}
        disabled={codes.length === 0}
        fetch={() => Promise.resolve(new Blob([codes.join('\n')]))}
      >
        Download
      </DownloadButton>
    </Group>
  );
}

function restockReceipt({ added, duplicates }: VoucherRestock) {
  return (
    <>
      <CodeFile title={`${plural(added.length, 'code')} added`} file="codes.txt" codes={added} />
      {duplicates.length > 0 && (
        <CodeFile
          title={`${plural(duplicates.length, 'duplicate')} skipped`}
          file="duplicates.txt"
          codes={duplicates}
        />
      )}
    </>
  );
}

export function CodeForms({ voucherId }: { voucherId: string }) {
  const guildId = useGuildId();
  return (
    <>
      <FormButton
        label="Generate codes"
        button={{ variant: 'default' }}
        initial={{ generate: typed(10) }}
        submit={({ generate }) =>
          api.addVoucherCodes(guildId, voucherId, { generate: Number(generate) })
        }
        receipt={restockReceipt}
      >
        {(form) => (
          <NumberInput
            label="How many"
            description="Up to 1,000."
            required
            {...WHOLE}
            {...form.field('generate')}
          />
        )}
      </FormButton>
      <FormButton
        label="Import codes"
        initial={{ codes: '' }}
        submit={({ codes }) =>
          api.addVoucherCodes(guildId, voucherId, { codes: codes.split(/[\s,;]+/).filter(Boolean) })
        }
        receipt={restockReceipt}
      >
        {(form) => (
          <Textarea
            label="Codes"
            description="Up to 1,000, between commas, spaces or lines."
            required
            rows={8}
            spellCheck={false}
            {...form.text('codes')}
          />
        )}
      </FormButton>
    </>
  );
}
