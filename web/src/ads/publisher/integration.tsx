import { Anchor } from '@mantine/core';
import {
  Copyable,
  Facts,
  formatCount,
  humanize,
  Loaded,
  Note,
  PageHeader,
  Panel,
  useApi,
} from '../../kit';
import { KeyPanel, useAccountId } from '../account';
import { snippetFor } from './snippet';

export default function Integration() {
  return (
    <>
      <PageHeader
        title="Integration"
        description={
          <>
            Ask for an ad, send it, and confirm that it was sent.{' '}
            <Anchor inherit href="/docs">
              Read the API docs
            </Anchor>
          </>
        }
      />
      <Loaded query={useApi('getPublisher', useAccountId())}>
        {(publisher) => (
          <>
            <Note tone="warn">
              Discord&apos;s Developer Policy restricts advertising in bots. Read it before you show
              any.
            </Note>
            <Panel
              title="With discord.js"
              description="Put your key in the environment variable GALVAN_KEY."
            >
              {publisher.captcha_required && (
                <Note>
                  Your account needs a captcha first: call /v1/captcha/start, and add its token and
                  the answer to the request.
                </Note>
              )}
              <Copyable label="snippet" value={snippetFor(location.origin)} />
            </Panel>
            <Panel title="Limits">
              <Facts
                facts={{
                  'Rate tier': humanize(publisher.rate_tier),
                  'Requests a minute': formatCount(publisher.requests_per_minute),
                  Bots: `${publisher.bot_count} of ${publisher.max_bots}`,
                }}
              />
            </Panel>
            <KeyPanel replace="replacePublisherKey" />
          </>
        )}
      </Loaded>
    </>
  );
}
