package main

// Where a C compiler is at hand, package net brings in the C library. For each thread that
// reserves 64 MiB for malloc and 8 MiB of stack, which under ulimit -v keeps Go from starting.

/*
#define _GNU_SOURCE
#include <malloc.h>
#include <pthread.h>
#ifdef __GLIBC__
__attribute__((constructor)) static void reserve_little(void) {
	pthread_attr_t small;
	pthread_attr_init(&small);
	pthread_attr_setstacksize(&small, 256 << 10);
	pthread_setattr_default_np(&small);
	mallopt(M_ARENA_MAX, 1);
}
#endif
*/
import "C"
