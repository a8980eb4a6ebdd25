#ifndef STORE_H
#define STORE_H

int store_count(const char *path);
int store_erase(const char *path);
int as_owner(int (*action)(const char *), const char *path);

#endif
