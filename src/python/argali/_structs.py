"""The structs of include/argali/, under their own names. A test compares them with the headers."""

from ctypes import (
    CFUNCTYPE,
    POINTER,
    Structure,
    c_bool,
    c_char,
    c_char_p,
    c_double,
    c_float,
    c_int,
    c_size_t,
    c_uint8,
    c_uint32,
    c_uint64,
    c_void_p,
    py_object,
    sizeof,
)


class Sized(Structure):
    """A struct that starts with its size."""

    def __init__(self, **fields: object) -> None:
        super().__init__(sizeof(self), **fields)


class ag_error(Structure):
    _fields_ = [
        ("file", c_char * 1024),
        ("line", c_uint32),
        ("offset", c_uint64),
        ("message", c_char * 1024),
        ("reserved", c_uint64 * 8),
    ]


ReceiveNote = CFUNCTYPE(None, py_object, c_char_p)


class ag_notes(Structure):
    _fields_ = [("receive", ReceiveNote), ("user", py_object)]


class ag_replacement(Structure):
    _fields_ = [("material", c_char_p), ("file", c_char_p)]


class ag_scene_options(Sized):
    _fields_ = [
        ("size", c_size_t),
        ("scenario", c_char_p),
        ("camera", c_char_p),
        ("width", c_uint32),
        ("height", c_uint32),
        ("frame", c_uint32),
        ("has_time", c_bool),
        ("time", c_double),
        ("frames_per_second", c_double),
        ("shadows", c_int),
        ("threads", c_uint32),
        ("replacements", POINTER(ag_replacement)),
        ("replacement_count", c_size_t),
        ("one_sided", c_bool),
        ("look_from", POINTER(c_double)),
        ("look_at", POINTER(c_double)),
        ("up", POINTER(c_double)),
        ("fov_degrees", c_double),
        ("environment_file", c_char_p),
        ("environment_color", POINTER(c_double)),
        ("environment_strength", c_double),
        ("environment_degrees", c_double),
    ]


class ag_rectangle(Structure):
    _fields_ = [("x", c_uint32), ("y", c_uint32), ("width", c_uint32), ("height", c_uint32)]


class ag_render_options(Sized):
    _fields_ = [
        ("size", c_size_t),
        ("integrator", c_char_p),
        ("filter", c_char_p),
        ("seed", c_uint64),
        ("samples_per_pixel", c_uint32),
        ("first_sample", c_uint32),
        ("end_sample", c_uint32),
        ("crop", ag_rectangle),
        ("has_max_depth", c_bool),
        ("max_depth", c_uint32),
        ("clamp", c_float),
        ("alpha", c_bool),
        ("aovs", c_uint32),
        ("strategy_length", c_uint32),
        ("batches", c_uint32),
        ("time_limit", c_double),
        ("target_error", c_double),
        ("adaptive", c_bool),
        ("pause_interval", c_double),
        ("threads", c_uint32),
        ("max_lanes", c_uint32),
        ("cluster", c_void_p),
        ("merge_radius", c_float),
        ("guiding", c_bool),
        ("unbiased", c_bool),
        ("advise", c_bool),
        ("reserved", c_uint8),
    ]


class ag_progress(Structure):
    _fields_ = [
        ("samples_per_pixel", c_double),
        ("fraction", c_double),
        ("seconds", c_double),
        ("seconds_left", c_double),
        ("error", c_double),
        ("paused", c_bool),
    ]


ag_progress_callback = CFUNCTYPE(c_bool, c_void_p, POINTER(ag_progress))


class ag_placement(Structure):
    _fields_ = [("x", c_uint32), ("y", c_uint32), ("frame_width", c_uint32), ("frame_height", c_uint32)]


class ag_tone_options(Sized):
    _fields_ = [("size", c_size_t), ("curve", c_char_p), ("exposure", c_float), ("reserved", c_uint32)]


class ag_denoiser_options(Sized):
    _fields_ = [("size", c_size_t), ("library", c_char_p), ("threads", c_uint32), ("reserved", c_uint32)]


class ag_stats(Sized):
    _fields_ = [
        ("size", c_size_t),
        ("frames", c_uint32),
        ("width", c_uint32),
        ("height", c_uint32),
        ("threads", c_uint32),
        ("lanes", c_uint32),
        ("processes", c_uint32),
        ("samples", c_uint64),
        ("resumed_samples", c_uint64),
        ("non_finite_samples", c_uint64),
        ("min_samples_per_pixel", c_uint32),
        ("max_samples_per_pixel", c_uint32),
        ("error", c_double),
        ("peak_memory_bytes", c_uint64),
        ("load_seconds", c_double),
        ("build_seconds", c_double),
        ("render_seconds", c_double),
        ("camera_rays", c_uint64),
        ("camera_hits", c_uint64),
        ("reflection_rays", c_uint64),
        ("refraction_rays", c_uint64),
        ("shadow_rays", c_uint64),
        ("emitted_rays", c_uint64),
        ("total_rays", c_uint64),
        ("techniques", c_uint32),
        ("is_biased", c_bool),
        ("reserved", c_uint8 * 3),
        ("missing_light", c_double),
        ("has_max_depth", c_uint32),
        ("max_depth", c_uint32),
    ]


class ag_recording_options(Sized):
    _fields_ = [
        ("size", c_size_t),
        ("region", ag_rectangle),
        ("paths_per_pixel", c_uint32),
        ("reserved", c_uint32),
    ]


class ag_path_filter(Sized):
    _fields_ = [
        ("size", c_size_t),
        ("region", ag_rectangle),
        ("light", c_char_p),
        ("object", c_char_p),
        ("min_length", c_uint32),
        ("max_length", c_uint32),
        ("top", c_uint32),
        ("reserved", c_uint32),
    ]


class ag_path(Structure):
    _fields_ = [("x", c_uint32), ("y", c_uint32), ("vertex_count", c_uint32), ("brightness", c_float)]


class ag_path_vertex(Structure):
    _fields_ = [("name", c_uint32), ("position", c_float * 3), ("radiance", c_float * 3)]


class ag_image_source(Sized):
    _fields_ = [
        ("size", c_size_t),
        ("file", c_char_p),
        ("film", c_void_p),
        ("rgb", POINTER(c_float)),
        ("width", c_uint32),
        ("height", c_uint32),
        ("variance", POINTER(c_float)),
        ("batches", c_uint32),
        ("samples_per_pixel", c_uint32),
    ]


class ag_compare_options(Sized):
    _fields_ = [
        ("size", c_size_t),
        ("has_tolerance", c_bool),
        ("tolerance", c_double),
        ("ignore_variance", c_bool),
        ("picture", c_char_p),
        ("flip_picture", c_char_p),
        ("threads", c_uint32),
        ("denoised", c_bool),
        ("reserved", c_uint8 * 3),
    ]


class ag_biased_region(Structure):
    _fields_ = [
        ("x", c_uint32),
        ("y", c_uint32),
        ("width", c_uint32),
        ("height", c_uint32),
        ("channel", c_uint32),
        ("ratio", c_double),
        ("sigma", c_double),
        ("reserved", c_uint64 * 2),
    ]


class ag_biased_method(Structure):
    _fields_ = [("name", c_char * 32), ("value", c_char * 32)]


class ag_comparison(Structure):
    _fields_ = [
        ("verdict", c_int),
        ("agree", c_bool),
        ("width", c_uint32),
        ("height", c_uint32),
        ("tolerance", c_double),
        ("non_finite_pixels", c_uint64),
        ("mse", c_double),
        ("relative_mse", c_double),
        ("relative_error", c_double),
        ("largest_difference", c_double),
        ("mean_ratio", c_double * 3),
        ("image_has_variance", c_bool),
        ("reference_has_variance", c_bool),
        ("mean_ratio_error", c_double * 3),
        ("regions", POINTER(ag_biased_region)),
        ("region_count", c_size_t),
        ("doubtful_regions", POINTER(ag_biased_region)),
        ("doubtful_region_count", c_size_t),
        ("image_biased_methods", POINTER(ag_biased_method)),
        ("reference_biased_methods", POINTER(ag_biased_method)),
        ("image_biased_method_count", c_size_t),
        ("reference_biased_method_count", c_size_t),
        ("crop", ag_rectangle),
        ("flip", c_double),
        ("flip_map", POINTER(c_float)),
        ("flip_is_hdr", c_bool),
        ("flip_exposure_count", c_uint32),
        ("flip_first_exposure", c_double),
        ("flip_last_exposure", c_double),
    ]


class ag_plot_options(Sized):
    _fields_ = [
        ("size", c_size_t),
        ("polar_angles", POINTER(c_float)),
        ("polar_angle_count", c_size_t),
        ("azimuth", c_float),
        ("reserved", c_uint32),
    ]
