// The runtime from C++17. No exception may leave a behaviour.
#include <runtime/runtime.h>

int main()
{
    qs_rt_actor_type greeter{};
    greeter.name = "greeter";
    greeter.behaviour = [](qs_rt_context *, void *, const qs_rt_message *) { puts("hello"); };
    const std::atomic<bool> interrupt{false};
    qs_rt_options options{};
    options.interrupt = &interrupt;
    qs_error error;
    return !qs_rt_run(&options, &greeter, nullptr, nullptr, &error);
}
