# frozen_string_literal: true

RSpec.describe "The stack of a message", :located do
  let(:db) { Class.new { def insert(*) = :row }.new }

  # What the inspection gives for the message that the block sends.
  def inspected(inspection, &)
    found = nil
    protocol = ObjectProtocol.new(:db) do
      anyone.sends(:insert).to(db).when { |sent| [found = inspection.call(sent.stack)] }
    end
    protocol.bind(db:).satisfied_by?(&)
    found
  end

  def nearest_frame(&) = inspected(->(stack) { stack.frames.first }, &)

  # An object whose method is written in that file.
  def code_in(path, name = "save")
    Class.new { class_eval("def #{name}(db) = db.insert", path, 7) }.new # rubocop:disable Style
  end

  it "says whose each frame is" do
    order = code_in("app/order.rb")
    plugin = code_in("/nowhere/gems/audits-1.2/lib/audits.rb")
    expect(nearest_frame { order.save(db) })
      .to have_attributes(path: "app/order.rb", line: 7, method_name: "save", library: nil,
                          kind: :project, own?: true, inspect: "#<frame app/order.rb:7>")
    expect(nearest_frame { plugin.save(db) })
      .to have_attributes(path: "audits/lib/audits.rb", library: "audits", kind: :gem, own?: false)
  end

  it "has one frozen frame for one line" do
    order = code_in("app/order.rb")
    first = nearest_frame { order.save(db) }
    GC.start
    expect(nearest_frame { order.save(db) }).to be(first).and be_frozen
  end

  it "finds the test, the code that it called, and the running objects" do
    order = code_in("app/order.rb")
    ask = ->(stack) { [stack.test_position, stack.entry_position, stack.objects.first] }
    expect(inspected(ask) { order.save(db) }).to eq([1, 0, order])
  end

  it "shows the name of a method in any encoding as UTF-8" do
    name = "保存".encode("Shift_JIS")
    order = code_in("app/order.rb", name)
    expect(nearest_frame { order.public_send(name, db) }.method_name).to eq("保存")
  end

  it "shows a path as the gem shows any other text" do
    text = ObjectProtocol.class_eval("Text", __FILE__, __LINE__)
    pieces = ["a", "1", "#", "é", "ی", "字", "👩", "🏽", "🏴", "\u{E0067}" * 5, "\u{E007F}", "\u200C",
              "\u200D", "\uFE0F", "\u20E3", "\u202E", "\u3164", "\u{E0100}", "\uFFFA", "\u2028",
              "\u0085", "\n", "\e", "\x01", "\x7F", "\xE9", "\xF0\x9F"]
    random = Random.new(1)
    paths = Array.new(300) { "app/#{Array.new(8) { pieces.sample(random:) }.join}.rb" }
    shown = paths.map { |path| code_in(path) }.map { |code| nearest_frame { code.save(db) }.path }
    expect(shown).to eq(paths.map { |path| text.clean(path) })
  end
end
