import { PageHeader, PageTabs } from '../../../kit';
import { Cases } from './cases';
import { Locks } from './locks';
import { NewCase } from './new-case';
import { Notes } from './notes';

export default function Moderation() {
  return (
    <>
      <PageHeader
        title="Moderation"
        description="Every warning, mute, kick and ban, by its number."
        actions={<NewCase />}
      />
      <PageTabs tabs={{ Cases: <Cases />, Notes: <Notes />, Locks: <Locks /> }} />
    </>
  );
}
