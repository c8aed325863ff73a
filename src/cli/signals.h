/* The signals that stop a render: SIGINT, SIGTERM and SIGHUP, and those by which batch systems and limits
 * warn of the end, SIGUSR1, SIGUSR2 and SIGXCPU. */
#ifndef AG_CLI_SIGNALS_H
#define AG_CLI_SIGNALS_H

void cli_signals_catch(void);  /* From now on they end the process with status 128 + n. */
void cli_signals_defer(void);  /* From now on they only ask to stop, but for a second of the first three. */
int cli_signal_received(void); /* The number of the first, or 0. */

#endif
