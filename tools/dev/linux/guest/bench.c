// The twin of user/bench/baseline.go. Loading this module runs every benchmark,
// and prints the results on the console.

#include <linux/completion.h>
#include <linux/kthread.h>
#include <linux/ktime.h>
#include <linux/module.h>
#include <linux/mutex.h>
#include <linux/rwsem.h>
#include <linux/sched/task.h>
#include <linux/semaphore.h>
#include <linux/spinlock.h>

MODULE_DESCRIPTION("Linux's side of Interlock's benchmarks");
MODULE_LICENSE("Dual MIT/GPL");

static char *unit = "ns"; // What to call a nanosecond of the clock.
static uint round_ms = 500; // The shortest round to report.
module_param(unit, charp, 0);
module_param(round_ms, uint, 0);

enum { MAX_TEAM = 32, SLOTS = 10 };

// What the members of a team share. Each round starts with a fresh one.
static struct {
	spinlock_t spinlock;
	struct mutex mutex;
	struct rw_semaphore rwlock;
	struct semaphore guard, empty, full, ping, pong;
	unsigned long count, ring[SLOTS];
	uint in, out;
} the;

static void set_up(void)
{
	memset(&the, 0, sizeof(the));
	spin_lock_init(&the.spinlock);
	mutex_init(&the.mutex);
	init_rwsem(&the.rwlock);
	sema_init(&the.guard, 1);
	sema_init(&the.empty, SLOTS);
	sema_init(&the.full, 0);
	sema_init(&the.ping, 0);
	sema_init(&the.pong, 0);
}

// LOOP defines a member's body, which does its steps n times.
typedef void body_t(unsigned long n);
#define LOOP(name, ...) static void name(unsigned long n) { for (; n; n--) { __VA_ARGS__; } }

static int child(void *ended)
{
	the.count++;
	kthread_complete_and_exit(ended, 0);
}

LOOP(nothing, barrier())
LOOP(spin, spin_lock(&the.spinlock); spin_unlock(&the.spinlock))
LOOP(spin_masked, unsigned long saved; spin_lock_irqsave(&the.spinlock, saved); spin_unlock_irqrestore(&the.spinlock, saved))
LOOP(lock, mutex_lock(&the.mutex); mutex_unlock(&the.mutex))
LOOP(wait_signal, down(&the.guard); up(&the.guard))
LOOP(lock_shared, down_read(&the.rwlock); up_read(&the.rwlock))
LOOP(give_way, yield())
LOOP(serve, up(&the.ping); down(&the.pong))
LOOP(answer, down(&the.ping); up(&the.pong))
LOOP(spin_add, spin_lock(&the.spinlock); the.count++; spin_unlock(&the.spinlock))
LOOP(lock_add, mutex_lock(&the.mutex); the.count++; mutex_unlock(&the.mutex))
LOOP(put,
     down(&the.empty); down(&the.guard);
     the.ring[the.in] = 1; the.in = (the.in + 1) % SLOTS;
     up(&the.guard); up(&the.full))
LOOP(take,
     down(&the.full); down(&the.guard);
     the.count += the.ring[the.out]; the.ring[the.out] = 0; the.out = (the.out + 1) % SLOTS;
     up(&the.guard); up(&the.empty))
LOOP(spawn_join,
     DECLARE_COMPLETION_ONSTACK(ended);
     if (IS_ERR(kthread_run(child, &ended, "child"))) return; // The count will show it.
     wait_for_completion(&ended))

static const struct benchmark {
	const char *name;
	body_t *team[4];
	enum { CPU_ZERO, SPREAD, EVERY_CPU, ANYWHERE } place; // EVERY_CPU repeats the first body.
	enum { TURNS, SWITCHES, COUNT } ops;
	uint count_per_turn; // For COUNT. With EVERY_CPU it is for each member.
} benchmarks[] = {
	{ "EmptyLoop", { nothing } },
	{ "SpinLock", { spin } },
	{ "SpinLockIRQ", { spin_masked } },
	{ "Mutex", { lock } },
	{ "Semaphore", { wait_signal } },
	{ "RWSemRead", { lock_shared } },
	{ "Yield", { give_way, give_way }, CPU_ZERO, SWITCHES },
	{ "SemPingPong", { serve, answer } },
	{ "SemPingPongCross", { serve, answer }, SPREAD },
	{ "SpinLockContended", { spin_add }, EVERY_CPU, COUNT, 1 },
	{ "MutexContended", { lock_add }, EVERY_CPU, COUNT, 1 },
	{ "BoundedBuffer", { put, put, take, take }, ANYWHERE, COUNT, 2 },
	{ "SpawnJoin", { spawn_join }, ANYWHERE, COUNT, 1 },
};

static struct member {
	body_t *body;
	u64 began, ended, switches;
} team[MAX_TEAM];

static unsigned long turns;
static atomic_t absent, working;
static DECLARE_COMPLETION(all_done);

static int take_part(void *member)
{
	struct member *m = member;

	for (atomic_dec(&absent); atomic_read(&absent) > 0;)
		yield();
	m->switches = -(current->nvcsw + current->nivcsw);
	m->began = ktime_get_ns();
	m->body(turns);
	m->ended = ktime_get_ns();
	m->switches += current->nvcsw + current->nivcsw;
	if (atomic_dec_return(&working) == 0)
		complete(&all_done);
	return 0;
}

struct result { u64 elapsed, ops, switches; };

// play runs one round, and times it from the first start to the last end.
static struct result play(const struct benchmark *b)
{
	const bool everywhere = b->place == EVERY_CPU;
	u64 first = U64_MAX, last = 0;
	struct result r = { .ops = turns };
	int size = everywhere ? num_online_cpus() : 0;

	while (!everywhere && size < ARRAY_SIZE(b->team) && b->team[size])
		size++;
	set_up();
	atomic_set(&absent, size);
	atomic_set(&working, size);
	for (int i = 0; i < size; i++) {
		struct task_struct *thread = kthread_create(take_part, &team[i], "member");

		if (IS_ERR(thread))
			panic("%s cannot start a thread", b->name);
		if (b->place != ANYWHERE)
			kthread_bind(thread, b->place == CPU_ZERO ? 0 : i);
		team[i].body = b->team[everywhere ? 0 : i];
		wake_up_process(thread);
	}
	wait_for_completion(&all_done);

	for (int i = 0; i < size; i++) {
		first = min(first, team[i].began);
		last = max(last, team[i].ended);
		r.switches += team[i].switches;
	}
	r.elapsed = last - first;
	if (b->ops == SWITCHES)
		r.ops = r.switches;
	if (b->ops == COUNT && (r.ops *= b->count_per_turn * (everywhere ? size : 1)) != the.count)
		panic("%s lost some of its operations", b->name);
	return r;
}

// TWO_PLACES gives the arguments for "%llu.%02llu", since the kernel has no floating point.
#define TWO_PLACES(total, ops) (100 * (total) + (ops) / 2) / (ops) / 100, (100 * (total) + (ops) / 2) / (ops) % 100

static void measure(const struct benchmark *b)
{
	const u64 shortest = round_ms * NSEC_PER_MSEC;
	struct result r;

	for (turns = 10; (r = play(b)).elapsed < shortest || r.ops == 0;)
		turns = turns * min(120 * shortest / (r.elapsed + 1), 1000ULL) / 100 + 10;
	pr_alert("Benchmark%s-%u %llu %llu.%02llu %s/op %llu.%02llu switches/op\n", b->name, num_online_cpus(),
		 r.ops, TWO_PLACES(r.elapsed, r.ops), unit, TWO_PLACES(r.switches, r.ops));
}

static int __init measure_all(void)
{
	if (num_online_cpus() > MAX_TEAM)
		return -E2BIG;
	for (const struct benchmark *b = benchmarks; b < benchmarks + ARRAY_SIZE(benchmarks); b++)
		if (num_online_cpus() > 1 || (b->place != SPREAD && b->place != EVERY_CPU))
			measure(b);
	return 0;
}
module_init(measure_all);
