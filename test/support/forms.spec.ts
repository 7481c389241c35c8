import { parse } from 'csv-parse/sync';
import { expect, test } from 'vitest';
import { useWorld } from '../harness/world.js';
import { fills, withForm } from '../harness/forms.js';

const world = useWorld();

const said = async (person, ...command) => (await person.runs(...command)).text;

test('members fill, refill and check a form within its limit, until it is closed', async () => {
  const guild = await withForm(world, { max_submissions: 1 });
  const { owner, alice, bob, panel, formId: form_id } = guild;
  expect((await alice.presses(panel, 'Re-fill Form')).text).toContain('not filled in');
  const modals = [
    await alice.presses(panel, 'Fill Out Form'),
    await alice.presses(panel, 'Fill Out Form'),
  ];
  const replies = await Promise.all(
    modals.map((modal) => alice.submits(modal, { 'Full name': '**Al**' })),
  );
  expect(replies.map(({ text }) => text.split(/[:\n]/)[0]).sort()).toEqual([
    'No submissions left',
    'Submitted',
  ]);

  const refill = await alice.presses(panel, 'Re-fill Form');
  expect(refill.fields).toEqual({ 'Full name': '**Al**', 'Why?': '' });
  await alice.submits(refill, { 'Why?': 'For fun' });
  const own = await alice.presses(panel, 'Check My Submission');
  expect([own.isPrivate, own.text]).toEqual([true, expect.stringMatching(/\\\*\\\*Al[^]*For fun/)]);
  await alice.submits(await alice.presses(own, 'Change answers'), { 'Why?': 'For glory' });
  expect(await said(alice, '/form mine')).toContain('For glory');
  expect(await said(bob, '/form mine', { form_id })).toContain('nothing');
  expect(await said(owner, '/form submissions', { form_id })).toMatch(
    /1 submission, from[^]*For glory/,
  );

  const typing = await bob.presses(panel, 'Fill Out Form');
  expect((await bob.presses(panel, 'Close Form')).text).toContain('admins');
  await owner.presses(panel, 'Close Form');
  expect((await bob.submits(typing, { 'Full name': 'Bob' })).text).toContain('no more answers');
  expect(await said(owner, '/form list')).toContain('1 submission · Closed');
  await owner.runs('/form edit', {
    form_id,
    open: true,
    allow_refill: false,
    allow_close_button: false,
  });
  await world.settle();
  expect(panel.buttons).toEqual(['Fill Out Form', 'Check My Submission']);
  expect((await alice.presses(own, 'Change answers')).text).toContain('final');
});

test('an edit harms no earlier answer, and the export suits Excel', async () => {
  const guild = await withForm(world);
  const { owner, alice, bob, carol, formId: form_id } = guild;
  await fills(alice, { 'Full name': '=1+1', 'Why?': 'Zoë, "two"\nlines' });
  const typing = await bob.presses(guild.panel, 'Fill Out Form');
  await owner.runs('/form edit', { form_id, fields: 'phone:Phone|name:Nickname' });
  await bob.submits(typing, { 'Full name': 'Bob' });
  await fills(carol, { Phone: '0123', Nickname: 'Caz' });
  await fills(alice, { Phone: '5', Nickname: 'Al' }, 'Re-fill Form');

  const { data } = (await owner.runs('/form export', { form_id })).files[0];
  expect([...data.subarray(0, 3)]).toEqual([0xef, 0xbb, 0xbf]);
  expect(parse(data, { bom: true }).map((row) => row.slice(3))).toEqual([
    ['user_id', 'username', 'Full name', 'Why?', 'Phone', 'Nickname'],
    [`'${alice.id}`, 'alice', "'=1+1", 'Zoë, "two"\nlines', '5', 'Al'],
    [`'${bob.id}`, 'bob', 'Bob', '', '', ''],
    [`'${carol.id}`, 'carol', '', '', "'0123", 'Caz'],
  ]);
  expect((await guild.api.get(`forms/${form_id}/export`)).bytes).toEqual(data);
});

test('a panel is copied or moved, and bad fields are named', async () => {
  const guild = await withForm(world);
  const { owner, formId: form_id } = guild;
  const [copy, moved] = [guild.addChannel('copy'), guild.addChannel('moved')];
  await world.settle();
  const titles = () =>
    world
      .settle()
      .then(() =>
        [guild.general, copy, moved].map((channel) =>
          guild.botMessagesIn(channel).map(({ embeds }) => embeds[0].title),
        ),
      );
  await owner.runs('/form resend', { form_id, channel: copy });
  await owner.runs('/form edit', { form_id, title: 'New' });
  expect(await titles()).toEqual([['New'], ['New'], []]);
  await owner.runs('/form resend', { form_id, update_form_data: true }, moved);
  expect(await titles()).toEqual([[], ['New'], ['New']]);

  const editing = (fields) => said(owner, '/form edit', { form_id, fields });
  expect(await editing('a:1|b:2|c:3|d:4|e:5|f:6')).toContain('at most 5');
  expect(await editing('a:1|a:2')).toContain('each key once');
  expect(await editing('Full name')).toContain('key:Label');
  const stray = await guild.api.post(`forms/${form_id}/submissions`, {
    user_id: owner.id,
    answers: { nmae: 'x' },
  });
  expect(stray.body.detail).toContain('no field nmae');
  await guild.api.ok('DELETE', `forms/${form_id}`);
  expect(await titles()).toEqual([[], [], []]);
});
