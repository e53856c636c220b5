#!/usr/bin/env escript
%% usage: drl.escript LOG [SEED] [uncounted-info]
%%
%% DRL in Erlang, written from docs/drl.md and docs/conformance.md. Actors spawn, share and release refobs at random,
%% and log each rule. With the last argument, SENDINFO forgets to count its message, and the log stops conforming.
-mode(compile).

-record(actor, {name, world, status = busy, facts = #{}, next_token = 0, events = 0, sends = 0}).
-record(world, {log, counters, has_bug}).
-define(IN_FLIGHT, 1).  % messages, and actors that are busy
-define(EVENTS, 2).
-define(BUDGET, 3).     % spawns and sends that are left

main([Path]) -> main([Path, "1"]);
main([Path, Seed | Bugs]) when Bugs == []; Bugs == ["uncounted-info"] ->
    {ok, Log} = file:open(Path, [write]),
    Counters = atomics:new(3, []),
    atomics:put(Counters, ?IN_FLIGHT, 1),
    atomics:put(Counters, ?BUDGET, 300),
    register(main, self()),
    First = spawn_actor(#world{log = Log, counters = Counters, has_bug = Bugs /= []}, list_to_integer(Seed)),
    write(Log, #{version => 1, protocol => drl, options => #{external => 0}, first => First, new => [{First, 0}]}),
    First ! {start, #{}},
    receive quiescent -> ok end,
    write(Log, #{'end' => atomics:get(Counters, ?EVENTS)}),
    file:close(Log);
main(_) ->
    io:put_chars(standard_error, "usage: drl.escript LOG [SEED] [uncounted-info]\n"),
    halt(2).

%% A token is {Creator, Number}. An actor's first is that of its refob to itself.
spawn_actor(World, Seed) ->
    spawn_link(fun() ->
        rand:seed(exsss, Seed),
        receive {start, Facts} ->
            Own = #{owner => self(), target => self(), created => true, active => true},
            behave(#actor{name = self(), world = World, facts = Facts#{{self(), 0} => Own}, next_token = 1}, 12)
        end
    end).

%% A busy actor.

behave(A, 0) ->
    Idle = log(A#actor{status = idle}, 'IDLE', #{}, []),
    finish(Idle),
    wait(Idle);
behave(A, Left) ->
    Active = [X || {X, #{active := true}} <- maps:to_list(A#actor.facts)],
    Created = [{Y, Z} || {Z, #{using := Y}} <- maps:to_list(A#actor.facts)],
    Free = [X || {_, N} = X <- Active, N > 0 orelse element(1, X) /= self(), not lists:keymember(X, 1, Created)],
    Next = case rand:uniform(8) of
        1 -> if_affordable(A, fun() -> spawn_rule(A) end);
        N when N =< 5 -> if_affordable(A, fun() -> send_rule(A, pick(Active), pick(Active)) end);
        N when N =< 7, Created /= [] -> send_info(A, pick(Created));
        8 when Free /= [] -> send_release(A, pick(Free));
        _ -> A
    end,
    behave(Next, Left - 1).

if_affordable(#actor{world = #world{counters = Counters}} = A, Act) ->
    case atomics:sub_get(Counters, ?BUDGET, 1) >= 0 of true -> Act(); false -> A end.

pick(List) -> lists:nth(rand:uniform(length(List)), List).

mint(#actor{next_token = N} = A) -> {{self(), N}, A#actor{next_token = N + 1}}.

spawn_rule(#actor{world = World} = A0) ->
    atomics:add(World#world.counters, ?IN_FLIGHT, 1),
    B = spawn_actor(World, rand:uniform(1 bsl 32)),
    {X, A} = mint(A0),
    Refob = #{owner => self(), target => B},
    B ! {start, #{X => Refob#{created => true}}},
    log(learn(A, X, Refob#{active => true}), 'SPAWN', #{new => [B, X, {B, 0}]}, []).

send_rule(A0, X, Y) ->
    {Z, A} = mint(A0),
    Refob = #{owner => target(A, X), target => target(A, Y)},
    Counted = count(learn(A, Z, Refob#{using => Y}), X, sent),
    log(Counted, 'SEND', #{x => X, set => [Y], new => [Z]}, [{target(A, X), app, along(X, #{refobs => #{Z => Refob}})}]).

send_info(A, {Y, Z}) ->
    Refob = maps:with([owner, target], maps:get(Z, A#actor.facts)),
    Told = forget(A, Z, [using]),
    Counted = case (A#actor.world)#world.has_bug of true -> Told; false -> count(Told, Y, sent) end,
    log(Counted, 'SENDINFO', #{x => Y, y => Z}, [{target(A, Y), info, along(Y, #{refobs => #{Z => Refob}})}]).

send_release(A, X) ->
    Sent = maps:get(sent, maps:get(X, A#actor.facts), 0),
    log(forget(A, X, [active, sent]), 'SENDRELEASE', #{x => X}, [{target(A, X), release, along(X, #{count => Sent})}]).

along(Token, Body) -> Body#{token => Token, owner => self()}.

%% An idle actor. Erlang keeps one sender's messages in order, so a release never has to wait for what it counts.

wait(A) ->
    receive {Took, Kind, #{token := X, owner := Owner} = Body} ->
        Along = learn(A, X, #{owner => Owner, target => self()}),
        case Kind of
            app ->
                Busy = learn_all(count(Along, X, received), Body, active),
                behave(log(Busy#actor{status = busy}, 'RECEIVE', #{took => Took}, []), rand:uniform(6));
            info -> tidy(log(learn_all(count(Along, X, received), Body, created), 'INFO', #{took => Took}, []));
            release -> tidy(log(learn(Along, X, #{released => true}), 'RELEASE', #{took => Took}, []))
        end
    end.

tidy(A) ->
    case [X || {X, #{created := true, released := true}} <- maps:to_list(A#actor.facts)] of
        [X | _] -> tidy(log(forget(A, X, [created, released, received]), 'COMPACTION', #{x => X}, []));
        [] ->
            Reported = log(A, 'SNAPSHOT', #{}, []),
            finish(Reported),
            wait(Reported)
    end.

finish(#actor{world = #world{counters = Counters}}) ->
    atomics:sub_get(Counters, ?IN_FLIGHT, 1) == 0 andalso (main ! quiescent).

%% Facts: for each token, a map in which a missing key is false or 0.

target(A, X) -> maps:get(target, maps:get(X, A#actor.facts)).

learn(#actor{facts = Facts} = A, X, New) -> A#actor{facts = Facts#{X => maps:merge(maps:get(X, Facts, #{}), New)}}.

learn_all(A, #{refobs := Refobs}, Fact) -> maps:fold(fun(Z, Refob, B) -> learn(B, Z, Refob#{Fact => true}) end, A, Refobs).

count(A, X, Key) -> learn(A, X, #{Key => maps:get(Key, maps:get(X, A#actor.facts), 0) + 1}).

forget(#actor{facts = Facts} = A, X, Keys) ->
    case maps:without(Keys, maps:get(X, Facts)) of
        Left when map_size(Left) == 2 -> A#actor{facts = maps:remove(X, Facts)};
        Left -> A#actor{facts = Facts#{X => Left}}
    end.

%% The log. A message carries its sender and its number, which the receiver logs as `took`.

log(#actor{world = #world{log = Log, counters = Counters}, events = N, sends = K} = A, Rule, Members, Sent) ->
    write(Log, Members#{process => self(), n => N, rule => Rule,
                        sent => [#{to => To, kind => Kind, body => Body} || {To, Kind, Body} <- Sent],
                        state => #{status => A#actor.status, next_token => A#actor.next_token, facts => A#actor.facts}}),
    atomics:add(Counters, ?EVENTS, 1),
    atomics:add(Counters, ?IN_FLIGHT, length(Sent)),
    [To ! {[self(), K], Kind, Body} || {To, Kind, Body} <- Sent],
    A#actor{events = N + 1, sends = K + length(Sent)}.

write(Log, Value) -> ok = file:write(Log, [json(Value), $\n]).

json(Value) when is_integer(Value) -> integer_to_list(Value);
json(true) -> "true";
json(Value) when is_atom(Value) -> [$", atom_to_list(Value), $"];
json(Value) when is_pid(Value) -> [$", pid_to_list(Value), $"];
json({Creator, Number}) -> [$", pid_to_list(Creator), $#, integer_to_list(Number), $"];
json(Value) when is_list(Value) -> [$[, lists:join($,, [json(Item) || Item <- Value]), $]];
json(Value) when is_map(Value) -> [${, lists:join($,, [[json(Key), $:, json(Item)] || {Key, Item} <- maps:to_list(Value)]), $}].
