import type { AdStripeAccount } from '@galvan/sdk';
import { TextInput } from '@mantine/core';
import { ActionButton, api, FormButton, Panel } from '../../kit';
import { useAccountId } from '../account';

const DESCRIPTIONS: Record<AdStripeAccount['status'], string> = {
  none: 'None is connected, so nothing can be sent yet.',
  other_mode: "Your account belongs to Stripe's other mode, so nothing can be sent to it.",
  unchecked: 'It is connected. Stripe has not said whether it can be paid.',
  incomplete: 'Stripe needs more details before it can be paid.',
  in_review: 'Stripe is checking your details. Payouts start once it has.',
  ready: 'It is ready for payouts.',
  unusable: "Stripe does not let this account be paid. Ask Stripe's support or the operator.",
};

const goToStripe = ({ url }: { url: string }) => location.assign(url);

function Connect() {
  const accountId = useAccountId();
  return (
    <FormButton
      label="Connect Stripe"
      submitLabel="Go to Stripe"
      initial={{ email: '', country: '' }}
      submit={(contact) => api.connectPublisherStripeAccount(accountId, contact)}
      onDone={goToStripe}
    >
      {(form) => (
        <>
          <TextInput label="Email" type="email" required data-autofocus {...form.text('email')} />
          <TextInput
            label="Country"
            description="The two letters of the country that you are paid in. It cannot be changed."
            placeholder="US"
            maxLength={2}
            required
            {...form.text('country')}
          />
        </>
      )}
    </FormButton>
  );
}

function NextStep({ account: { status, set_by_operator } }: { account: AdStripeAccount }) {
  const accountId = useAccountId();
  if (status === 'none' || status === 'other_mode') return <Connect />;
  if (status !== 'incomplete' || set_by_operator) return null;
  return (
    <ActionButton run={() => api.connectPublisherStripeAccount(accountId, {})} onDone={goToStripe}>
      Continue at Stripe
    </ActionButton>
  );
}

export function StripeAccountPanel({ account }: { account: AdStripeAccount }) {
  return (
    <Panel
      title="Your Stripe account"
      description={DESCRIPTIONS[account.status]}
      actions={<NextStep account={account} />}
    />
  );
}
