// Usage: zita TAPS BLOCK
// Prints zita-convolver's least CPU time in nanoseconds a sample, over its tunings and all threads.
#include <zita-convolver.h>

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <ctime>
#include <unistd.h>
#include <vector>

static const unsigned ROUND_FRAMES = 131072;

static std::vector<float> noise(unsigned frames) {
    std::vector<float> samples(frames);
    for (float &sample : samples) sample = float(drand48() - 0.5);
    return samples;
}

static double time_tuning(unsigned taps, unsigned block, unsigned largest_partition) {
    std::vector<float> kernel = noise(taps), input = noise(block);
    Convproc engine;
    if (engine.configure(1, 1, taps, block, block, largest_partition, 1.0f) ||
        engine.impdata_create(0, 0, 1, kernel.data(), 0, int(taps)) ||
        engine.start_process(0, SCHED_OTHER))
        return INFINITY;
    usleep(20000);  // Its threads must be waiting before the first block.
    double least = INFINITY;
    for (int round = 0; round < 5; round++) {
        std::clock_t start = std::clock();
        for (unsigned done = 0; done < ROUND_FRAMES; done += block) {
            std::copy(input.begin(), input.end(), engine.inpdata(0));
            engine.process(true);
        }
        least = std::min(least, 1e9 * double(std::clock() - start) / CLOCKS_PER_SEC / ROUND_FRAMES);
    }
    return least;
}

int main(int count, char **arguments) {
    if (count != 3) return 2;
    unsigned taps = unsigned(std::atoi(arguments[1])), block = unsigned(std::atoi(arguments[2]));
    double least = INFINITY;
    for (unsigned largest = block; largest <= Convproc::MAXPART; largest *= 2)
        if (taps / largest <= 256) least = std::min(least, time_tuning(taps, block, largest));
    std::printf("%f\n", least);
}
