#include <QtCore>

#define HOST_WORKS()                               \
  [] {                                             \
    struct Meter : QObject {                       \
     signals:                                      \
      int reading() { return 2; }                  \
    } meter;                                       \
    int sum = emit meter.reading();                \
    foreach (int term, QList<int>{2}) sum += term; \
    return sum == 4;                               \
  }()
