/** The user and the topic of each grant. The first `shifted` users each lose one topic and gain another. */
function* grants(count: number, users: number, shifted = 0): Generator<[user: string, topic: string]> {
  const each = count / users;
  const topics = Math.max(500, each + 1);
  for (let index = 0; index < count; index++) {
    const user = Math.floor(index / each);
    const topic = (user * 37 + (index % each) + (user < shifted ? 1 : 0)) % topics;
    yield [`user${user}`, `topic_${String(topic).padStart(4, '0')}`];
  }
}

/** Whether the app creates its users and topics, and names them by their attributes. */
export const CREATES_RESOURCES = process.env.CREATES_RESOURCES === 'true';

/** A synthesis gets its output folder, and then the arguments of `grants`. */
export function workload(): [outdir: string, grants: Generator<[user: string, topic: string]>] {
  const [outdir, ...numbers] = process.argv.slice(2);
  const [count, users, shifted] = numbers.map(Number);
  return [outdir, grants(count, users, shifted)];
}

export const TOPICS_PER_PROJECT = 500;

/** For the apps that grant through methods: the publisher and the reader of each topic. A user has ten grants. */
export function* topicsWithUsers(
  count: number,
): Generator<[topic: string, publisher: string, reader: string]> {
  const users = count / 5;
  for (let index = 0; index < count; index++) {
    const publisher = Math.floor(index / 5);
    yield [`topic_${String(index).padStart(4, '0')}`, `user${publisher}`, `user${(index * 37 + 1) % users}`];
  }
}
