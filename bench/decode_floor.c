/* The floor for any tool that reads through GDAL: decode every block of every file on all cores, and nothing else. */
#include <gdal.h>

#include <stdlib.h>

int main(int argc, char **argv) {
    GDALAllRegister();
    int failed = 0;
#pragma omp parallel reduction(| : failed)
    for (int i = 1; i < argc; i++) {
        GDALDatasetH file = GDALOpen(argv[i], GA_ReadOnly);
        if (!file) exit(2);
        int width = 0;
        int height = 0;
        int bands = GDALGetRasterCount(file);
        GDALGetBlockSize(GDALGetRasterBand(file, 1), &width, &height);
        int across = (GDALGetRasterXSize(file) + width - 1) / width;
        int down = (GDALGetRasterYSize(file) + height - 1) / height;
        void *block = malloc((size_t)width * (size_t)height * 8);
#pragma omp for schedule(dynamic, 4) nowait
        for (int b = 0; b < across * down; b++)
            for (int band = 1; band <= bands; band++)
                failed |= GDALReadBlock(GDALGetRasterBand(file, band), b % across, b / across, block) != CE_None;
        free(block);
        GDALClose(file);
    }
    return failed;
}
