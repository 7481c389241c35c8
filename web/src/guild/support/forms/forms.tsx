import {
  api,
  ChannelLabel,
  formatCount,
  NameLink,
  PagedTable,
  PageHeader,
  State,
  useGuildId,
} from '../../../kit';
import { FormEditor } from './editor';

export default function Forms() {
  const guildId = useGuildId();
  return (
    <>
      <PageHeader
        title="Forms"
        description="Members answer up to five questions inside Discord."
        actions={<FormEditor />}
      />
      <PagedTable
        label="Forms"
        queryKey={[guildId]}
        fetch={(page) => api.listForms(guildId, page)}
        empty="No forms yet"
        columns={[
          { header: 'Form', cell: ({ id, title }) => <NameLink to={id}>{title}</NameLink> },
          { header: 'Status', cell: ({ open }) => <State status={open ? 'open' : 'closed'} /> },
          {
            header: 'Channel',
            wideOnly: true,
            cell: ({ channel_id }) => <ChannelLabel id={channel_id} />,
          },
          {
            header: 'Answers',
            numeric: true,
            cell: ({ submission_count }) => formatCount(submission_count),
          },
        ]}
      />
    </>
  );
}
