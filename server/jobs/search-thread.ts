/** The entry point of the model checker's other threads. It is small, so that they start at once. */
import { workerData } from 'node:worker_threads';
import { type CrewMember, serveInCrew } from '../../sim-core/checker/threads/node-crew';

serveInCrew(workerData as CrewMember);
