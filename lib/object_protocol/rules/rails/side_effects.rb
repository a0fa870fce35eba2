# frozen_string_literal: true

class ObjectProtocol
  module Rails
    # The messages by which libraries do what a rollback cannot undo.
    #
    # A finding's subject is what a todo file keeps, so it must be the same in every run. A port, or
    # the id in a stream's name, is not.
    module SideEffects
      RELIES_ON = {
        "ActiveRecord::ConnectionAdapters::AbstractAdapter#transaction" => "6.1",
        "ActiveRecord::ConnectionAdapters::TransactionManager#within_new_transaction" => "6.1",
        "ActiveRecord::ConnectionAdapters::Transaction#commit_records" => "6.1",
        "ActiveJob::Base#enqueue" => "6.1", "ActiveJob.perform_all_later" => "7.1",
        "ActionCable::Server::Broadcasting::Broadcaster#broadcast" => "6.1",
        "Mail::Message#deliver" => "2", "Excon::Connection#request" => "0",
        "HTTP::Client#perform" => "4", "HTTPClient#request" => "2",
        "Typhoeus::Request#run" => "1", "Typhoeus::Hydra#run" => "1",
        "Sidekiq::Client#push" => "6", "Sidekiq::Client#push_bulk" => "6",
        "Resque.enqueue_to" => "2", "Que::Job#_run" => "1"
      }.freeze

      HTTP_CLIENT = [
        %i[request request_async request_async2 get_content post_content],
        ->(sent) { sent.arguments[sent.name.start_with?("req") ? 1 : 0] }
      ].freeze

      # For each class: the messages that send a request, and a lambda that gives its URL or host.
      REQUESTS = {
        # This is above both Net::HTTP and the subclass that WebMock puts in its place.
        "Net::Protocol" => [%i[request], ->(sent) { sent.receiver.address }],
        "Excon::Connection" => [%i[request], ->(sent) { sent.receiver.data[:host] }],
        "HTTP::Client" => [%i[perform], ->(sent) { sent.arguments.first.uri }],
        "HTTPClient" => HTTP_CLIENT,
        # WebMock gives the name to a subclass, and other subclasses keep the original.
        "WebMock::HttpLibAdapters::HTTPClientAdapter::OriginalHttpClient" => HTTP_CLIENT,
        "Typhoeus::Request" => [%i[run], ->(sent) { sent.receiver.base_url }],
        "Typhoeus::Hydra" => [%i[run], ->(sent) { sent.receiver.queued_requests.first.base_url }]
      }.freeze

      READERS = {
        transaction: lambda do |sent|
          transaction = OpenTransaction.around(sent.stack)
          transaction if transaction && (!of_active_job?(sent) || Jobs.first_to_escape(sent))
        end
      }.freeze

      KIND = Definition::Kind.new(
        :side_effect,
        readers: READERS, relies_on: RELIES_ON, source: "ObjectProtocol::Rails.side_effect"
      ) do
        objects_of = ->(name) { any_instance_of(name, optional: true) }
        # Rails only carries a side effect, so no finding is placed in it.
        constant("ActiveRecord", optional: true)

        REQUESTS.each do |name, (messages, url)|
          anyone.sends(*messages).to(objects_of[name]).described_as { request(_1, &url) }
        end

        # A callback may halt `enqueue`, which then returns false.
        job = objects_of["ActiveJob::Base"]
        anyone.sends(:enqueue).to(job).returning(job).described_as { active_job(_1) }
        anyone.sends(:perform_all_later).to(constant("ActiveJob", optional: true))
          .when { |sent| sent.arguments.flatten.any? }.described_as { active_job(_1) }

        anyone.sends(:push, :push_bulk).to(objects_of["Sidekiq::Client"])
          .when { |sent| !empty_bulk?(sent) }.described_as { sidekiq(_1) }
        anyone.sends(:enqueue, :enqueue_to, :push).to(constant("Resque", optional: true))
          .described_as { resque(_1) }

        anyone.sends(:deliver, :deliver!).to(objects_of["Mail::Message"]).described_as { mail(_1) }
        anyone.sends(:broadcast).to(objects_of["ActionCable::Server::Broadcasting::Broadcaster"])
          .described_as { broadcast(_1) }
      end

      class << self
        def of_active_job?(sent)
          sent.name == :perform_all_later ||
            Reflection.ancestry_of(sent.receiver).include?("ActiveJob::Base")
        end

        # Sidekiq's `perform_bulk` may be given no jobs at all.
        def empty_bulk?(sent)
          items = sent.arguments.first
          return false unless sent.name == :push_bulk && Hash === items

          items.values_at("args", :args).compact == [[]]
        end

        # The rest are for `described_as`.

        # Only the host is shown, since the rest of a URL may hold a secret.
        def request(sent)
          host = text_for(sent) { yield(sent).to_s[%r{\A(?:\w+://)?(?:[^/@]*@)?([^/?#]*)}, 1] }
          former = up_to_colon(host)
          is_address = former.match?(/\A[\d.]+\z/)
          subject = is_address ? former : without_ids(former)
          words(sent, "sent a request to #{host}", subject, former)
        end

        def active_job(sent)
          job = sent.receiver
          job = Jobs.first_to_escape(sent) || sent.arguments.flatten.first if Module === job
          enqueued(sent, job.class.to_s)
        end

        def sidekiq(sent)
          enqueued(sent, text_for(sent) { sent.arguments[0].values_at("class", :class).compact[0] })
        end

        def resque(sent)
          enqueued(sent, (sent.arguments.grep(Module).first || sent.arguments.first).to_s)
        end

        def mail(sent)
          mailer = text_for(sent) { sent.receiver.delivery_handler }
          text = mailer.empty? ? text_for(sent) { sent.receiver.subject } : mailer
          former = up_to_colon(text).gsub(/\h{8}[\h-]{8,}|\d+/, "N")
          subject = mailer.empty? ? written_out(former, sent) || "a mail" : former
          words(sent, "delivered mail: #{text}", subject, former)
        end

        def broadcast(sent)
          stream = text_for(sent) { sent.receiver.broadcasting }
          former = up_to_colon(stream).gsub(/\h{8}[\h-]{8,}|\d+/, "N")
          words(sent, "broadcast to #{stream}", written_out(former, sent) || "a stream", former)
        end

        private

        def enqueued(sent, job) = words(sent, "enqueued #{job}", job, job)

        # `former` is the subject that a todo file of format 2 has.
        def words(sent, summary, subject, former)
          details = { former_subject: (Text.clip(former, 400) unless former == subject) }
          { message: sent.name, summary:, subject:, value: subject, details: }
        end

        def up_to_colon(text) = text.sub(/:(?!:)(?<!::).*/, "")

        def without_ids(host) = host.gsub(/\h{8}[\h-]{8,}|\d{3,}/, "N")

        # Only a name that the sending line has in it is sure not to vary with the data.
        def written_out(name, sent)
          line = sent.stack.frames.find(&:own?)
          source = line && Project.current.line_of(line.file, line.line)
          pieces = name.split("N")
          name if source && pieces.any? && pieces.all? { |piece| source.b.include?(piece.b) }
        end

        # No verdict should hang on whether a library's version can be described. Any other error
        # may be the program's own, as one is that `Timeout` raises from another thread.
        def text_for(sent)
          yield.to_s
        rescue NoMethodError
          Reflection.class_name_of(sent.receiver)
        end
      end
    end
  end
end
