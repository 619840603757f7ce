-- Stache written directly and tightly in Murphi, as Rumur's best case: four nodes, one block whose
-- home is node 0, and messages in order. It has exactly the states of library/protocols/stache.tea.

type
  Remote : scalarset(3);
  Data : 0..1;
  Access : enum { Nothing, Read, Write0, Write1 };
  Up : enum { GetRo, GetRw, Upgrade, AckRo, AckRw, PutRo, PutRw, RdFault, WrFault, WrRoFault };
  Down : enum { DataRo, DataRw, Upgraded, InvalRo, InvalRw, PutDone };
  Request : record kind : Up; data : Data; end;
  Call : record request : Request; from : Remote; end; -- A fault of the home's own is from nobody.
  Reply : record kind : Down; data : Data; end;
  Cache : record
    state : enum { Invalid, ReadOnly, ReadWrite, Fetching, Upgrading, Evicting };
    data : Data;
    stalledOn : Access;
    ups : 0..2; up : array [0..1] of Request;
    downs : 0..2; down : array [0..1] of Reply;
  end;

var
  caches : array [Remote] of Cache;
  state : enum { Idle, Shared, Exclusive, AcksForWriter, AcksForHome, DataForReader, DataForWriter, DataForHome };
  memory, latest : Data;
  stalledOn : Access;
  sharers : array [Remote] of boolean;
  owner, requester : Remote;
  pending : 0..3;
  waiting : 0..4;
  deferred : array [0..3] of Call;

procedure Ask(var c : Cache; kind : Up);
begin
  c.up[c.ups].kind := kind;
  if kind = AckRw | kind = PutRw then c.up[c.ups].data := c.data; end;
  c.ups := c.ups + 1;
end;

procedure Tell(var c : Cache; kind : Down);
begin
  c.down[c.downs].kind := kind;
  if kind = DataRo | kind = DataRw then c.down[c.downs].data := memory; end;
  c.downs := c.downs + 1;
end;

procedure Perform(var access : Access; var data : Data);
begin
  if access = Read then assert data = latest; else data := access = Write0 ? 0 : 1; latest := data; end;
  access := Nothing;
end;

procedure Miss(var c : Cache);
begin Ask(c, c.stalledOn = Read ? GetRo : GetRw); c.state := Fetching; end;

procedure GiveUp(var c : Cache; kind : Down);
begin Ask(c, kind = InvalRo ? AckRo : AckRw); c.state := Invalid; undefine c.data; end;

procedure GrantRead(n : Remote);
begin sharers[n] := true; Tell(caches[n], DataRo); state := Shared; end;

procedure GrantWrite(n : Remote);
begin Tell(caches[n], sharers[n] ? Upgraded : DataRw); clear sharers; owner := n; state := Exclusive; end;

procedure InvalidateOthers(call : Call);
begin
  for n : Remote do
    if sharers[n] & (isundefined(call.from) | n != call.from) then Tell(caches[n], InvalRo); pending := pending + 1; end;
  end;
end;

procedure Serve(call : Call);
begin alias r : call.request; from : call.from do
  switch r.kind
  case GetRo:
    if state = Exclusive then Tell(caches[owner], InvalRw); requester := from; state := DataForReader; else GrantRead(from); end;
  case GetRw, Upgrade:
    if state = Exclusive then Tell(caches[owner], InvalRw); requester := from; state := DataForWriter;
    else
      InvalidateOthers(call);
      if pending > 0 then requester := from; state := AcksForWriter; else GrantWrite(from); end;
    end;
  case PutRo, PutRw:
    Tell(caches[from], PutDone);
    if state = Exclusive & owner = from then memory := r.data; undefine owner; state := Idle;
    elsif state = Shared then
      sharers[from] := false;
      if forall n : Remote do !sharers[n] end then state := Idle; end;
    end;
  else
    if state = Exclusive then Tell(caches[owner], InvalRw); state := DataForHome;
    elsif r.kind = RdFault then Perform(stalledOn, memory);
    else InvalidateOthers(call); state := AcksForHome; end;
  end;
end; end;

function IsBusy() : boolean;
begin return state != Idle & state != Shared & state != Exclusive; end;

procedure Offer(call : Call);
begin
  if !IsBusy() then Serve(call); return; end;
  deferred[waiting] := call;
  waiting := waiting + 1;
end;

procedure Finish();
var call : Call;
begin
  if state = DataForReader then GrantRead(requester);
  elsif state = DataForWriter | state = AcksForWriter then GrantWrite(requester);
  else clear sharers; state := Idle; Perform(stalledOn, memory); end;
  undefine requester;
  while waiting > 0 & !IsBusy() do
    call := deferred[0];
    for i : 0..2 do deferred[i] := deferred[i + 1]; end;
    undefine deferred[3];
    waiting := waiting - 1;
    Serve(call);
  end;
end;

startstate begin
  undefine caches; undefine owner; undefine requester; undefine deferred; clear sharers;
  for n : Remote do caches[n].state := Invalid; caches[n].stalledOn := Nothing; caches[n].ups := 0; caches[n].downs := 0; end;
  state := Idle; memory := 0; latest := 0; stalledOn := Nothing; pending := 0; waiting := 0;
end;

ruleset access : Access do
  rule "home access" access != Nothing & stalledOn = Nothing ==>
  var call : Call; isReadable : boolean;
  begin
    stalledOn := access;
    isReadable := state = Shared | state = AcksForWriter | state = AcksForHome;
    if state = Idle | (isReadable & access = Read) then Perform(stalledOn, memory);
    else undefine call; call.request.kind := access = Read ? RdFault : (isReadable ? WrRoFault : WrFault); Offer(call); end;
  end;
end;

ruleset n : Remote do alias c : caches[n] do
  ruleset access : Access do
    rule "access" access != Nothing & c.stalledOn = Nothing ==>
    begin
      c.stalledOn := access;
      if c.state = ReadWrite | (c.state = ReadOnly & access = Read) then Perform(c.stalledOn, c.data);
      elsif c.state = ReadOnly then Ask(c, Upgrade); c.state := Upgrading;
      elsif c.state = Invalid then Miss(c); end;
    end;
  end;

  rule "evict" c.stalledOn = Nothing & (c.state = ReadOnly | c.state = ReadWrite) ==>
  begin Ask(c, c.state = ReadOnly ? PutRo : PutRw); c.state := Evicting; end;

  rule "at the home" c.ups > 0 ==>
  var r : Request; call : Call;
  begin
    r := c.up[0]; c.up[0] := c.up[1]; undefine c.up[1]; c.ups := c.ups - 1;
    if r.kind = AckRw then memory := r.data; undefine owner; Finish();
    elsif r.kind = AckRo then pending := pending - 1; if pending = 0 then Finish(); end;
    else call.request := r; call.from := n; Offer(call); end;
  end;

  rule "at the cache" c.downs > 0 ==>
  var r : Reply;
  begin
    r := c.down[0]; c.down[0] := c.down[1]; undefine c.down[1]; c.downs := c.downs - 1;
    switch r.kind
    case DataRo, DataRw, Upgraded:
      if r.kind != Upgraded then c.data := r.data; end;
      c.state := r.kind = DataRo ? ReadOnly : ReadWrite;
      Perform(c.stalledOn, c.data);
    case PutDone:
      if c.stalledOn = Nothing then c.state := Invalid; undefine c.data; else Miss(c); end;
    else
      if c.state = Evicting then Ask(c, r.kind = InvalRo ? AckRo : AckRw);
      elsif c.state = Upgrading then Ask(c, AckRo); c.state := Fetching;
      else GiveUp(c, r.kind); end;
    end;
  end;
end; end;

invariant "a writable copy is the only one"
  forall n : Remote do caches[n].state = ReadWrite -> state != Idle & state != Shared & forall other : Remote do
    other = n | (caches[other].state != ReadOnly & caches[other].state != ReadWrite & caches[other].state != Upgrading)
  end end;

invariant "no deadlock"
  (stalledOn != Nothing | exists n : Remote do caches[n].stalledOn != Nothing end)
  -> exists n : Remote do caches[n].ups > 0 | caches[n].downs > 0 end;
